import { RejectedError } from '../../machine/errors.js';
import { PAGE_SIZE } from '../../machine/guest-memory.js';
import { alignDown } from '../alignment.js';
import { encodeText } from '../bytes.js';
import type { ElfFile } from '../elf/elf.js';
import { STACK_SIZE } from './address-space.js';
import { GROUP_ID, TICKS_PER_SECOND, USER_ID } from './identity.js';
import type { LinuxProcess } from './process.js';

/** For arguments and variables with their pointers: a quarter of the stack, as in Linux. */
const MAX_STRING_BYTES = STACK_SIZE / 4;

const STACK_ALIGNMENT = 16;
const RANDOM_BYTES = 16;

export enum Auxiliary {
  Null = 0,
  ProgramHeaders = 3,
  ProgramHeaderSize = 4,
  ProgramHeaderCount = 5,
  PageSize = 6,
  InterpreterBase = 7,
  Flags = 8,
  Entry = 9,
  User = 11,
  EffectiveUser = 12,
  Group = 13,
  EffectiveGroup = 14,
  Platform = 15,
  HardwareCapabilities = 16,
  ClockTicks = 17,
  Secure = 23,
  Random = 25,
  FileName = 31,
}

/** Writes argc, argv, the environment and the auxiliary vector, and returns the stack pointer. */
export function buildInitialStack(process: LinuxProcess): number {
  const { abi, user, environment, program, interpreter } = process;
  const { elf } = program;
  // Linux too gives a program without a name an empty one.
  const args = environment.args.length > 0 ? environment.args : [''];
  const variables = Object.entries(environment.variables).map(([name, value]) => `${name}=${value}`);
  const strings = [...args, ...variables, abi.machineName, args[0]].map((text) => encodeText(`${text}\0`));
  const stringBytes = strings.reduce((sum, { length }) => sum + length, 0);
  if (stringBytes + strings.length * abi.wordSize > MAX_STRING_BYTES) {
    throw new RejectedError('arguments-too-long', `the arguments and environment are over ${MAX_STRING_BYTES} bytes`);
  }

  const stringsAt = process.space.stack.end - abi.wordSize - stringBytes;
  let next = stringsAt;
  const pointers = strings.map((bytes) => {
    user.write(next, bytes);
    return (next += bytes.length) - bytes.length;
  });

  const [platform, fileName] = pointers.splice(-2);

  const randomAt = stringsAt - RANDOM_BYTES;
  const random = new Uint8Array(RANDOM_BYTES);
  environment.random.fillCheaply(random);
  user.write(randomAt, random);

  const words = [
    [args.length],
    pointers.slice(0, args.length),
    [0],
    pointers.slice(args.length),
    [0],
    [Auxiliary.HardwareCapabilities, abi.hardwareCapabilities],
    [Auxiliary.PageSize, PAGE_SIZE],
    [Auxiliary.ClockTicks, TICKS_PER_SECOND],
    [Auxiliary.ProgramHeaders, programHeadersAddress(elf, program.bias)],
    [Auxiliary.ProgramHeaderSize, elf.programHeaderSize],
    [Auxiliary.ProgramHeaderCount, elf.programHeaders.length],
    [Auxiliary.InterpreterBase, interpreter?.bias ?? 0],
    [Auxiliary.Flags, 0],
    [Auxiliary.Entry, program.entry],
    [Auxiliary.User, USER_ID],
    [Auxiliary.EffectiveUser, USER_ID],
    [Auxiliary.Group, GROUP_ID],
    [Auxiliary.EffectiveGroup, GROUP_ID],
    [Auxiliary.Secure, 0],
    [Auxiliary.Random, randomAt],
    [Auxiliary.FileName, fileName],
    abi.namesPlatform ? [Auxiliary.Platform, platform] : [],
    [Auxiliary.Null, 0],
  ].flat();
  const stackPointer = alignDown(randomAt - words.length * abi.wordSize, STACK_ALIGNMENT);
  user.writeIntegers(stackPointer, words);
  return stackPointer;
}

/** 0 if no segment holds them. */
function programHeadersAddress({ segments, programHeaderOffset: at }: ElfFile, bias: number): number {
  const segment = segments.find(({ offset, fileSize }) => at >= offset && at < offset + fileSize);
  return segment ? segment.address + bias + at - segment.offset : 0;
}

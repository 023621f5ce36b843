// The instructions that write numbers and bytes, to the console or to the open file.

import { Operation } from '../../../../assembly/guests/assembly/opcodes.js';
import { ARGUMENTS } from '../../../../assembly/guests/assembly/state.js';
import { floatOfBits } from '../float-bits.js';
import type { Cpu } from './cpu.js';
import type { Services } from './services.js';

type Sink = (bytes: Uint8Array) => void;

/** The longest is a negative float with 17 digits and an exponent. */
const MAX_NUMBER_LENGTH = 24;
const scratch = new Uint8Array(MAX_NUMBER_LENGTH);
const PREFIXES = Array.from({ length: MAX_NUMBER_LENGTH + 1 }, (_, length) => scratch.subarray(0, length));

/** The shortest digits that read back as the same double, laid out as .NET does. */
function formatFloat(value: number): string {
  if (Object.is(value, -0)) return '-0';
  const magnitude = Math.abs(value);
  if (value === 0 || !Number.isFinite(value) || (magnitude >= 1e-4 && magnitude < 1e17)) return String(value);
  return value.toExponential().replace(/e([-+])(\d+)/, (_, sign, digits) => `E${sign}${digits.padStart(2, '0')}`);
}

/** The result is valid until the next call. */
export function oneByte(byte: number): Uint8Array {
  scratch[0] = byte;
  return PREFIXES[1];
}

function ascii(value: string | number | bigint): Uint8Array {
  const text = String(value);
  for (let index = 0; index < text.length; index++) scratch[index] = text.charCodeAt(index);
  return PREFIXES[text.length];
}

export function writingServices(cpu: Cpu, toConsole: Sink, toFile: Sink): Services {
  const { WCN, WFN, WCB, WFB, WCX, WFX, WCC, WFC, SIGN_WCN, SIGN_WFN, SIGN_WCB, SIGN_WFB, FLPT_WCN, FLPT_WFN } =
    Operation;
  const byte = (): number => cpu.word(ARGUMENTS);
  const formats: [Operation, Operation, () => Uint8Array][] = [
    [WCN, WFN, () => ascii(cpu.argument(0))],
    [WCB, WFB, () => ascii(byte())],
    [WCX, WFX, () => ascii(byte().toString(16).toUpperCase())],
    [WCC, WFC, () => oneByte(byte())],
    [SIGN_WCN, SIGN_WFN, () => ascii(BigInt.asIntN(64, cpu.argument(0)))],
    [SIGN_WCB, SIGN_WFB, () => ascii((byte() << 24) >> 24)],
    [FLPT_WCN, FLPT_WFN, () => ascii(formatFloat(floatOfBits(cpu.argument(0))))],
  ];
  const services: Services = {};
  for (const [consoleOperation, fileOperation, format] of formats) {
    services[consoleOperation] = () => toConsole(format());
    services[fileOperation] = () => toFile(format());
  }
  return services;
}

import type { HostFiles } from '../../build-program.js';
import type { MachineOptions } from '../../create-machine.js';
import { GUESTS } from '../../guests/index.js';
import { encodeText } from '../../os/bytes.js';
import { SystemError } from '../../os/system-error.js';
import type { OptionView, ProgramRequest } from '../protocol.js';

/** A guest that takes more would put the whole tab at risk. */
const MEMORY_BYTES = 1 << 30;

/** The page's files stand in for a disk, so that a program has its name in messages, and is recognised by it. */
export function machineOptions({ guest, name, files, settings }: ProgramRequest): MachineOptions {
  const { options, args, linkWith = [], instructionLimit, engine } = settings;
  const read = (path: string): Uint8Array => {
    if (!Object.hasOwn(files, path)) throw new SystemError('ENOENT', 'there is no such file among your programs');
    return typeof files[path] === 'string' ? encodeText(files[path]) : files[path];
  };
  const host: HostFiles = { workingDirectory: () => '/', readProgram: read, readIncluded: read };
  return {
    guest,
    file: [name, ...linkWith],
    isImage: typeof files[name] !== 'string',
    host,
    files,
    options,
    args,
    engine,
    limits: { memoryBytes: MEMORY_BYTES, instructions: instructionLimit },
  };
}

export function describeOptions(guest: string): OptionView[] {
  return Object.entries(GUESTS.find(({ id }) => id === guest)!.options).map(([name, spec]) => {
    const { description } = spec;
    if ('values' in spec) return { name, description, values: spec.values.map(String) };
    return { name, description, form: spec.form, takesFile: spec.takesFile };
  });
}

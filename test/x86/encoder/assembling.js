import { assembleX86 } from '../../../src/guests/x86/assembler/index.js';

/** In these tests ` | ` ends a line. */
export const lines = (text) => text.replaceAll(' | ', '\n');

export const hex = (bytes) => Buffer.from(bytes).toString('hex');

/** The linked program. `files` are those that it may include. */
export async function link(source, options, files = {}) {
  const contentsOf = (name) => {
    if (!(name in files)) throw new Error('there is no such file');
    return files[name];
  };
  const context = {
    memoryLimit: Infinity,
    readInclude: (name) => ({ name, text: contentsOf(name) }),
    readIncludedFile: (name) => ({ name, bytes: Buffer.from(contentsOf(name)) }),
  };
  return (await assembleX86([{ name: 'main', contents: source }], options, context)).linked;
}

export async function flatHex(source, syntax, files) {
  return hex((await link(source, { syntax, format: 'bin' }, files)).bytes);
}

/** The first line of the refusal. */
export function refusal(promise) {
  return promise.then(
    () => 'accepted',
    (error) => (error.kind === undefined ? Promise.reject(error) : error.message.split('\n')[0]),
  );
}

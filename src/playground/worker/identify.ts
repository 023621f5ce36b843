import { decodeSource } from '../../asm/source-text.js';
import { chooseGuest } from '../../guests/choose-guest.js';
import { GUESTS } from '../../guests/index.js';
import { RejectedError } from '../../machine/errors.js';
import type { Contents } from '../protocol.js';

export interface IdentifiedFile {
  /** Undefined if the file does not say. */
  guest?: string;
  contents: Contents;
}

/** Of a file that the user has opened. Rejects an executable for a machine that is no guest. */
export function identify(name: string, bytes: Uint8Array): IdentifiedFile {
  const contents = unless(['not-text'], () => decodeSource(bytes, name)) ?? bytes;
  return { guest: recognise(name, contents), contents };
}

export function recognise(name: string, contents: Contents): string | undefined {
  const file = { name, contents, isImage: typeof contents !== 'string' };
  return unless(['unknown-guest', 'empty-program'], () => chooseGuest(undefined, [file], GUESTS).id);
}

function unless<Result>(kinds: string[], attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof RejectedError && kinds.includes(error.kind)) return undefined;
    throw error;
  }
}

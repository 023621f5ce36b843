// The playground's files. The cores and the translator are those of the library, so the package holds each once.

import { copyFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { printable } from '../../asm/excerpt.js';
import { builtFile } from '../../jit/assets.js';
import { HotblockError, RejectedError } from '../../machine/errors.js';
import { describeHostError } from '../../os/node/host-errors.js';

export const HOME_PAGE = 'index.html';

/** Tells the playground's own home page from another site's. */
const GENERATOR = '<meta name="generator" content="hotblock playground"';

/** Each file by its path within the site. */
export type Site = ReadonlyMap<string, URL>;

export function readSite(): Site {
  const list = builtFile('playground/site.json');
  if (!existsSync(list)) throw new HotblockError('no-playground', 'the playground is not built: run npm run build');
  const places = JSON.parse(readFileSync(list, 'utf8')) as Record<string, string>;
  return new Map(Object.entries(places).map(([path, built]) => [path, builtFile(built)]));
}

/** Replaces an earlier playground, and leaves the folder's other files alone. */
export function writeSite(site: Site, folder: string): void {
  const refusal = (cause: string): RejectedError =>
    new RejectedError('unwritable-file', `cannot write the playground to ${printable(folder)}: ${cause}`);
  const home = join(folder, HOME_PAGE);
  try {
    if (existsSync(home) && !readFileSync(home, 'utf8').includes(GENERATOR)) {
      throw refusal(`it has an ${HOME_PAGE} of its own; name another folder`);
    }
    for (const [path, file] of site) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      copyFileSync(file, join(folder, path));
    }
  } catch (error) {
    throw error instanceof RejectedError ? error : refusal(describeHostError(error));
  }
}

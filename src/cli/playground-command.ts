import { Option, type Command } from 'commander';
import { parsePort } from './common-options.js';

/** A browser keeps the user's programs by origin, so the port must be the same every time. */
const DEFAULT_PORT = 8386;

interface PlaygroundFlags {
  port: number;
  output?: string;
}

export function addPlaygroundCommand(hotblock: Command): void {
  const output = new Option('-o, --output <folder>', 'write the page to a folder, for any web server, and exit');
  hotblock
    .command('playground')
    .description('serve a page that edits, runs and debugs programs in the browser')
    .option('--port <number>', 'the port on 127.0.0.1; 0 is any that is free', parsePort, DEFAULT_PORT)
    .addOption(output.conflicts('port'))
    .action(playground);
}

async function playground({ port, output }: PlaygroundFlags): Promise<void> {
  const { readSite, writeSite } = await import('../playground/node/site.js');
  if (output !== undefined) {
    writeSite(readSite(), output);
    return console.log(`Wrote the playground to ${output}. Any web server can serve that folder, under any path.`);
  }
  const { siteServer } = await import('../playground/node/server.js');
  const { listenOnLoopback } = await import('./loopback.js');
  const address = await listenOnLoopback(siteServer(readSite()), port, '--port');
  console.log(`The playground is at http://${address}/ (Ctrl-C stops the server)`);
}

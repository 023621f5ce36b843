import type { Command } from 'commander';
import { createMachine } from '../entries/all-guests.js';
import { toHex } from '../machine/integer-text.js';
import {
  addEngineOptions,
  collectPairs,
  limitsOf,
  parseCount,
  parseInteger,
  programOptions,
  registerOption,
  type EngineFlags,
  type LimitFlags,
  type ProgramFlags,
} from './common-options.js';
import { tell } from './exit.js';
import { printLines } from './print-lines.js';

interface CampaignFlags extends ProgramFlags, EngineFlags, LimitFlags {
  set?: [string, bigint][];
  from?: number;
  to?: number;
  value?: bigint;
}

export function addFcscCommands(hotblock: Command): void {
  const command = hotblock
    .command('campaign')
    .description('inject a fault at each instruction of an fcsc program in turn, and print one outcome a line')
    .argument('<file...>', 'source files to join, or one file of bytecode')
    .addOption(registerOption())
    .option(
      '--option <name=value>',
      "set one of fcsc's options, which `run --help` lists; may be repeated",
      collectPairs,
    )
    .option('--raw', 'take the file as machine code, not as text')
    .option('--from <count>', 'start at the instruction that this many precede (default: 0)', parseCount)
    .option('--to <count>', 'end with the instruction that this many precede (default: the last)', parseCount)
    .option('--value <number>', 'inject this value, not a random one', parseInteger)
    .option('--max-instructions <count>', 'stop each run after exactly this many instructions', parseCount)
    .option('--max-time <ms>', 'stop each run after this many milliseconds', parseCount);
  addEngineOptions(command).action(runCampaign);
}

async function runCampaign(files: string[], flags: CampaignFlags): Promise<void> {
  const { engine, cache, set = [], from, to, value } = flags;
  const { faultCampaign } = await import('../guests/fcsc/campaign.js');
  const machine = await createMachine({
    ...programOptions(files, flags),
    guest: 'fcsc',
    engine,
    cache,
    limits: limitsOf(flags),
    onWarning: tell,
  });
  for (const [name, initial] of set) machine.setRegister(name, initial);
  for await (const outcome of faultCampaign(machine, { from, to, value })) {
    printLines([JSON.stringify(outcome, (_, field) => (typeof field === 'bigint' ? toHex(field) : field))]);
  }
}

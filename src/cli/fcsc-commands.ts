import type { Command } from 'commander';
import { createMachine } from '../entries/all-guests.js';
import { toHex } from '../machine/integer-text.js';
import {
  addEngineOptions,
  collectPairs,
  collectRegisters,
  parseCount,
  parseInteger,
  programOptions,
  type EngineFlags,
  type ProgramFlags,
} from './common-options.js';
import { tell } from './exit.js';
import { printLines } from './print-lines.js';

interface CampaignFlags extends ProgramFlags, EngineFlags {
  set?: [string, bigint][];
  from?: number;
  to?: number;
  value?: bigint;
  maxInstructions?: number;
  maxTime?: number;
}

export function addFcscCommands(hotblock: Command): void {
  const command = hotblock
    .command('campaign')
    .description('inject a fault at each instruction of an fcsc program in turn, and print one outcome a line')
    .argument('<file...>', 'source files to join, or one file of bytecode')
    .option('--set <register=value>', 'set a register first, in decimal or with 0x; may be repeated', collectRegisters)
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
  const limits = { instructions: flags.maxInstructions, timeMs: flags.maxTime };
  const machine = await createMachine({
    ...programOptions(files, flags),
    guest: 'fcsc',
    engine,
    cache,
    limits,
    onWarning: tell,
  });
  for (const [name, initial] of set) machine.setRegister(name, initial);
  for await (const outcome of faultCampaign(machine, { from, to, value })) {
    printLines([JSON.stringify(outcome, (_, field) => (typeof field === 'bigint' ? toHex(field) : field))]);
  }
}

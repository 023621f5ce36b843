// AssEmbly programs in a real pseudo-terminal.

import { describe, expect, it, vi } from 'vitest';
import { lines } from '../assembly/support.js';
import { startInTerminal } from './pseudo-terminal.js';

const DEFAULT_COLOURS = '\x1b[39;49m';

function inTerminal(source, flags = '') {
  const command = `sh -c 'echo $$ > pid; exec hotblock run --quiet --no-cache ${flags} a.asm'`;
  const { child, noted, ended } = startInTerminal(command, { 'a.asm': lines(source) });
  let screen = '';
  child.stdout.on('data', (chunk) => (screen += chunk));
  return {
    shows: (text) => vi.waitFor(() => expect(screen).toContain(text), { timeout: 20_000, interval: 10 }),
    type: (keys) => child.stdin.write(keys),
    signal: (name) => process.kill(Number(noted('pid')), name),
    ended: async () => ({ ...(await ended()), screen }),
  };
}

/** The first RCC takes the terminal out of line mode, so its key may still be echoed. The prompt comes after that. */
const PROMPT = "RCC rg0 | WCC '>' | RCC rg0";

describe('in a terminal', () => {
  it('keys arrive at once and unechoed, with Enter as 10 and Backspace as 8', async () => {
    const terminal = inTerminal(`${PROMPT} | WCN rg0 | %REPEAT 2 | WCC 32 | RCC rg0 | WCN rg0 | %ENDREPEAT | WCC 10`);
    terminal.type('.');
    await terminal.shows('>');
    terminal.type('k');
    await terminal.shows('107');
    terminal.type('\r\x7f');

    expect(await terminal.ended()).toEqual({
      screen: expect.stringMatching(/^\.?>107 10 8\r\n$/),
      status: 0,
      isRestored: true,
    });
  });

  it('the size and the cursor are those of the terminal, and a key typed meanwhile is kept', async () => {
    const show = (instruction) => `${instruction} rg0 | WCN rg0 | WCC 32`;
    const terminal = inTerminal(['TERM_GCX', 'TERM_GSX', 'TERM_GSY', 'RCC'].map(show).join(' | '));
    await terminal.shows('\x1b[6n');
    terminal.type('A\x1b[7;12R');

    expect(await terminal.ended()).toEqual({ screen: '\x1b[6n11 100 30 65 ', status: 0, isRestored: true });
  });

  it('a cursor that is not reported is where it was last set', async () => {
    const { screen } = await inTerminal('TERM_SCY 3 | TERM_GCY rg0 | TERM_GCY rg0 | WCN rg0').ended();

    expect(screen).toBe('\x1b[4d\x1b[6n3');
  });

  const busy = "WCC '!' | :SPIN | ICR rg0 | JMP :SPIN";
  it.each([
    ['a halt', 'EXTD_HLT 3', 3],
    ['a fault', 'DIV rg1, rg1', 125],
    ['a limit', busy, 124, undefined, '--max-instructions 1000'],
    ['Ctrl-C while it waits', "WCC '!' | RCC rg0", 130, ({ type }) => type('\x03')],
    ['Ctrl-C while it computes', busy, 130, ({ type }) => type('\x03')],
    ['Ctrl-C while it sleeps', "WCC '!' | EXTD_SLP 99999", 130, ({ type }) => type('\x03')],
    ['SIGTERM', busy, 143, ({ signal }) => signal('SIGTERM')],
    ['SIGHUP', busy, 129, ({ signal }) => signal('SIGHUP')],
  ])('its settings and colours come back after %s', async (_, rest, expectedStatus, interrupt, flags) => {
    const terminal = inTerminal(`TERM_SFC 12 | ${PROMPT} | ${rest}`, flags);
    terminal.type('.');
    await terminal.shows('\x1b[91m');
    await terminal.shows('>');
    terminal.type('k');
    if (interrupt) await terminal.shows('!').then(() => interrupt(terminal));
    const { screen, status, isRestored } = await terminal.ended();

    expect({ status, isRestored }).toEqual({ status: expectedStatus, isRestored: true });
    expect(screen.slice(screen.indexOf('>'))).toContain(DEFAULT_COLOURS);
  });
});

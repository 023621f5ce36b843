// The PC's screen in a real terminal, which tmux provides.

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { HOTBLOCK, workspace } from '../support/command.js';
import { bootSource } from '../x86/pc/support.js';

const SESSION = `echo above; stty -g > before
  sh -c 'echo $$ > pid; exec "$NODE" "$HOTBLOCK" run --no-cache a.asm'
  status=$?; stty -g > after; echo "ended $status"; read line`;

function inTerminal(code, rows = 30) {
  const { folder } = workspace({ 'a.asm': bootSource({ code }), session: `trap : INT\n${SESSION}` });
  const env = { ...process.env, NODE: process.execPath, HOTBLOCK, LC_ALL: 'C.UTF-8' };
  const tmux = (...args) =>
    execFileSync('tmux', ['-u', '-f', '/dev/null', '-S', 'socket', ...args], { cwd: folder, env, encoding: 'utf8' });
  tmux('new-session', '-d', '-x', '80', '-y', String(rows), 'sh session');
  onTestFinished(() => void tmux('kill-server'));
  const noted = (name) => readFileSync(join(folder, name), 'utf8');
  const text = (...flags) => tmux('capture-pane', '-p', ...flags).trimEnd();
  return {
    text,
    shows: (expected) => vi.waitFor(() => expect(text()).toContain(expected), { timeout: 20_000, interval: 50 }),
    press: (...keys) => tmux('send-keys', ...keys),
    signal: (name) => process.kill(Number(noted('pid')), name),
    cursor: () => tmux('display-message', '-p', '#{cursor_x} #{cursor_y} #{cursor_flag}').trim(),
    isRestored: () => noted('before') === noted('after'),
  };
}

const PROMPT = "mov ax, 0x0e00 + '>' | int 0x10";

describe('in a terminal', () => {
  it('the screen has colours and code page 437, and no byte of the guest is obeyed', async () => {
    const code = `push 0xb800 | pop es | mov dword [es:160], 0x1ecd1ec9 | mov dword [es:164], 0x075b071b
      put 0xe9, 27, '[', '2', 'J', 10 | ${PROMPT} | in al, 0x33`;
    const terminal = inTerminal(code);
    await terminal.shows('ended 0');

    expect(terminal.text()).toMatch(/^above\n\ufffd\[2J\na.asm:\d+: warning: port 33h [^>]*\n>\n╔═←\[\nended 0$/);
    expect(terminal.text('-e')).toContain('\x1b[93m\x1b[44m╔═');
  });

  it('keys arrive as they are pressed, and the cursor follows', async () => {
    const terminal = inTerminal(
      `${PROMPT}\n.next: mov ah, 0 | int 0x16 | show ax | mov ah, 0x0e | int 0x10 | jmp .next`,
    );
    await terminal.shows('>');
    terminal.press('a', 'é');
    await terminal.shows('above\n1e61 0082\n>aé');
    expect(terminal.cursor()).toBe('3 2 1');
    terminal.press('Up', 'C-c');
    await terminal.shows('ended 130');

    expect(terminal.isRestored()).toBe(true);
  });

  it('rows that scroll off are kept, though the terminal is short', async () => {
    const code = `mov bl, '0'
      .line: mov ah, 0x0e | mov al, bl | int 0x10 | mov al, 13 | int 0x10 | mov al, 10 | int 0x10
      sti | hlt | inc bl | cmp bl, 'Z' | jbe .line`;
    const terminal = inTerminal(code, 10);
    await terminal.shows('ended 0');
    const rows = Array.from({ length: 43 }, (_, index) => String.fromCharCode(0x30 + index));

    expect(terminal.text('-S', '-').split('\n')).toEqual(['above', ...rows, 'ended 0']);
  });

  it('a signal leaves the cursor shown, below the screen', async () => {
    const terminal = inTerminal(`mov ah, 1 | mov cx, 0x2000 | int 0x10 | ${PROMPT} | jmp $`);
    await terminal.shows('>');
    expect(terminal.cursor()).toMatch(/0$/);
    terminal.signal('SIGTERM');
    await terminal.shows('ended 143');

    expect(terminal.text()).toMatch(/^above\n>\n/);
    expect([terminal.cursor().at(-1), terminal.isRestored()]).toEqual(['1', true]);
  });
});

// What the real GDB would not send. test/peers/gdb.test.js has the rest.

import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, it, onTestFinished, vi } from 'vitest';
import { frame } from '../../src/debug/gdb/packets.js';
import { workspace } from '../support/command.js';

async function serve() {
  const { seen, ended } = workspace({ 'a.s': 'main: j main' }).start(['run', '--gdb', '0', '--sandbox', 'a.s']);
  const [, port] = await vi.waitUntil(() => /target remote 127\.0\.0\.1:(\d+)/.exec(seen.stderr), { timeout: 20_000 });
  const dial = () => {
    const socket = connect(Number(port), '127.0.0.1');
    onTestFinished(() => void socket.destroy());
    let received = '';
    socket.on('data', (chunk) => (received += chunk)).on('error', () => {});
    const exchange = async (text, end = /#..$/) => {
      received = '';
      socket.write(text);
      return vi.waitUntil(() => end.test(received) && received, { timeout: 20_000, interval: 5 });
    };
    return { socket, exchange, ask: async (packet) => (await exchange(frame(packet))).slice(2, -3) };
  };
  return { dial, ended, port };
}

it('refuses bad packets, and goes on', async () => {
  const { dial, ended } = await serve();
  const { ask, exchange } = dial();

  expect(await exchange('$g#00', /./)).toBe('-');
  expect(await ask('qNoSuchThing')).toBe('');
  expect(await ask('mzz,4')).toBe('');
  expect(await ask('m0,ffffffff')).toBe('E01');
  expect(await ask('M0,1:00')).toBe('E01');
  expect(await ask('p999')).toBe('E01');
  expect(await ask('Z2,10000000,ffffffff')).toBe('E01');
  expect(await ask(`vFile:open:${Buffer.from('a.s').toString('hex')},0,0`)).toBe('F-1,2');
  expect(await exchange(`${frame('c')}\x03`)).toMatch(/\$T02/);
  expect(await ask('vKill;1')).toBe('OK');
  expect((await ended).status).toBe(137);
});

it('hangs up on an HTTP request, and waits for the next connection', async () => {
  const { dial } = await serve();
  const { socket } = dial();
  socket.write(`POST / HTTP/1.1\r\n\r\n${frame('vKill;1')}`);
  await once(socket, 'close');

  expect(await dial().ask('?')).toMatch(/^T05/);
});

it('says why it cannot serve', async () => {
  const { port } = await serve();
  const { hotblock } = workspace({ 'a.s': 'main: j main', 'a.lasm': 'halt' });

  expect(hotblock(['run', '--gdb', port, 'a.s'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('is taken by another program'),
  });
  expect(hotblock(['run', '--gdb', '0', 'a.lasm']).stderr).toContain('GDB does not know the machine lrvm');
});

// `run --gdb`: the program waits on a port of the loopback address, for one GDB at a time.

import { on } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { resolve } from 'node:path';
import { buildProgram, type BuiltProgram } from '../build-program.js';
import type { MachineOptions } from '../create-machine.js';
import { Debugger } from '../debug/debugger.js';
import { auxiliaryVectorOf } from '../debug/gdb/auxiliary-vector.js';
import { HostFiles } from '../debug/gdb/host-files.js';
import { PacketReader, frame } from '../debug/gdb/packets.js';
import { GdbStub, type StubParts } from '../debug/gdb/stub.js';
import { symbolFile } from '../debug/gdb/symbol-file.js';
import { GUESTS } from '../guests/index.js';
import { RejectedError } from '../machine/errors.js';
import { formatReport } from '../machine/report.js';
import type { RunEnding } from '../machine/run.js';
import { isElf, parseElf } from '../os/elf/elf.js';
import { processConsole } from '../os/node/process-console.js';
import { tell } from './exit.js';
import { listenOnLoopback } from './loopback.js';

/** One is served, and the others wait: GDB may connect again before its last connection is seen to close. */
const MAX_CONNECTIONS = 4;
/** GDB waits for each answer before it asks again. */
const MAX_WAITING_PACKETS = 64;

/** Gives how the program ended, or nothing if GDB killed it. */
export async function runUnderGdb(
  options: MachineOptions,
  port: number,
  { set = [], quiet, gdbBits }: { set?: [string, bigint][]; quiet?: boolean; gdbBits?: string },
): Promise<RunEnding | undefined> {
  const built = await buildProgram(options, GUESTS);
  if (!['mips', 'x86'].includes(built.guest.id)) {
    throw new RejectedError('bad-option', `GDB does not know the machine ${built.guest.id}: use hotblock debug`);
  }
  const console = processConsole();
  const session = await Debugger.start(built, { ...options, console, onWarning: quiet ? undefined : tell });
  for (const [name, value] of set) await session.setRegister(name, value);
  if (gdbBits && session.machine.system.configuration.system !== 'pc') {
    throw new RejectedError('bad-option', '--gdb-bits is only for the x86 PC, which changes its mode');
  }
  const image = built.program.image();
  const isWideKernel = isElf(image) && parseElf(image).wordSize === 8;
  const keptBits = gdbBits ? Number(gdbBits) : isWideKernel ? 64 : undefined;
  const auxiliaryVector = auxiliaryVectorOf(session);
  const server = createServer({ noDelay: true, pauseOnConnect: true }, (socket) =>
    socket.on('error', () => socket.destroy()),
  );
  server.maxConnections = MAX_CONNECTIONS;
  const address = await listenOnLoopback(server, port, '--gdb');
  const connections = on(server, 'connection');
  try {
    let parting: GdbStub['parting'];
    while (!parting) {
      const bits = keptBits ?? 8 * session.target.wordBytes;
      const files = new HostFiles(built.files, executableOf(built, session, bits));
      const first = bits === 16 ? 'set architecture i8086, then ' : '';
      tell(`hotblock: waiting for GDB: ${first}target remote ${address}`);
      const [socket] = (await connections.next()).value as Socket[];
      parting = await converse(socket, { session, bits, keepsBits: keptBits !== undefined, files, auxiliaryVector });
    }
    server.close();
    if (parting === 'killed') return undefined;
    const stop = await session.forward('continue');
    const { instructions } = stop;
    if (stop.reason === 'exited') return { status: 'exited', exitCode: stop.exitCode, instructions };
    if (!('error' in stop)) return undefined;
    console.terminal.restore();
    tell(formatReport(stop.reason, stop.error));
    return { status: stop.reason, error: stop.error, instructions };
  } finally {
    server.close();
    console.close();
  }
}

/** Resolves once the connection has closed, and the program stands still. */
async function converse(socket: Socket, parts: Omit<StubParts, 'send'>): Promise<GdbStub['parting']> {
  const { session } = parts;
  const reader = new PacketReader();
  let [isFirst, acknowledges, lastSent, waiting] = [true, true, '', 0];
  let work = Promise.resolve();
  const send = (body: string): void => void (socket.writable && socket.write((lastSent = frame(body)), 'latin1'));
  const stub = new GdbStub({ ...parts, send });
  const serve = async (packet: string): Promise<void> => {
    if (socket.destroyed || stub.parting) return;
    send(await stub.answer(packet));
    waiting--;
    if (packet === 'QStartNoAckMode') acknowledges = false;
    if (stub.parting) socket.end();
  };

  socket.on('data', (chunk: Buffer) => {
    const text = chunk.toString('latin1');
    // A web page can make a browser send packets to this port, but only after the start of an HTTP request.
    if ((isFirst && !/^[+$]/.test(text)) || waiting > MAX_WAITING_PACKETS) return void socket.destroy();
    isFirst = false;
    for (const message of reader.read(text)) {
      // After the packet that it follows has begun its run.
      if (message.kind === 'interrupt') setImmediate(() => session.pause());
      else if (acknowledges)
        socket.write(message.kind === 'resend' ? lastSent : message.kind === 'packet' ? '+' : '-', 'latin1');
      if (message.kind !== 'packet') continue;
      waiting++;
      work = work.then(() => serve(message.body));
      work.catch(() => socket.destroy());
    }
  });
  if (!socket.destroyed) await new Promise((closed) => socket.resume().on('close', closed));
  session.pause();
  await work;
  stub.close();
  return stub.parting;
}

function executableOf(
  { program, name, executable }: BuiltProgram,
  session: Debugger,
  bits: number,
): HostFiles['executable'] {
  if (session.map.hasSource)
    return { path: `${resolve(name)}.elf`, bytes: symbolFile(session, bits, (file) => resolve(file)) };
  return isElf(program.image()) ? { path: executable?.() ?? resolve(name), bytes: program.image() } : undefined;
}

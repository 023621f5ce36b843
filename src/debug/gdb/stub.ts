// Answers one GDB's packets. To GDB the program is one thread: whichever has the processor.

import { printable } from '../../asm/excerpt.js';
import { HotblockError } from '../../machine/errors.js';
import { Rights } from '../../machine/guest-memory.js';
import { formatReport } from '../../machine/report.js';
import { bytesOfHex, decodeText, encodeText, hexBytes } from '../../os/bytes.js';
import { textOfScreen } from '../../os/text-screen.js';
import type { Debugger } from '../debugger.js';
import { fold, hexDigits } from '../numbers.js';
import { isEnding, type Stop } from '../views.js';
import { describe, type Description } from './descriptions.js';
import type { HostFiles } from './host-files.js';
import { MAX_PACKET_BYTES, latin1Of } from './packets.js';

/** GDB's own numbers. Those of Linux's that differ follow. */
const [SIGINT, SIGILL, SIGTRAP, SIGFPE, SIGSEGV, SIGXCPU] = [2, 4, 5, 8, 11, 24];
const FROM_LINUX: Record<number, number> = { 7: 10, 10: 30, 12: 31, 31: 12 };

const WATCH_KINDS = { 2: 'change', 3: 'read', 4: 'access' } as const;
const WATCH_REPLIES: Record<string, string> = { 2: 'watch', 3: 'rwatch', 4: 'awatch' };
const FEATURES =
  'QStartNoAckMode+;swbreak+;hwbreak+;ReverseStep+;ReverseContinue+;vContSupported+;qXfer:features:read+';
const FAILED = 'E01';

type Direction = 'forward' | 'backward';
type Handler = (...groups: string[]) => string | Promise<string>;

export interface StubParts {
  session: Debugger;
  /** The mode of x86 that GDB is to assume, and whether later connections will have the same. */
  bits: number;
  keepsBits: boolean;
  files: HostFiles;
  auxiliaryVector?: Uint8Array;
  /** Sends a packet before the reply. */
  send(body: string): void;
}

export class GdbStub {
  /** Set once GDB has done with the program. */
  parting?: 'ended' | 'killed' | 'detached';
  private readonly session: Debugger;
  private readonly description: Description;
  /** By the fields of their `Z` packets. */
  private readonly points = new Map<string, number>();
  private mode: number;

  // prettier-ignore
  private readonly handlers: [RegExp, Handler][] = [
    [/^qSupported/, () => this.supported()],
    [/^\?$/, () => this.replyTo(this.session.stop, 'forward')],
    [/^(?:H|T|QStartNoAckMode|qSymbol)/, () => 'OK'],
    [/^qC$/, () => 'QC1'],
    [/^qfThreadInfo$/, () => 'm1'],
    [/^qsThreadInfo$/, () => 'l'],
    [/^qAttached/, () => '0'],
    [/^qXfer:([\w-]+):read:[^:]*:([\da-f]+),([\da-f]+)$/, (object, offset, length) => this.transfer(object, parseInt(offset, 16), parseInt(length, 16))],
    [/^vFile:(\w+):(.*)$/s, (operation, fields) => this.parts.files.serve(operation, fields.split(','))],
    [/^qRcmd,([\da-f]*)$/, (digits) => this.monitor(decodeText(bytesOfHex(digits)).trim())],
    [/^g$/, () => this.description.registers.map((_, number) => this.readRegister(number)).join('')],
    [/^G([\da-f]+)$/, (digits) => this.writeRegisters(0, digits)],
    [/^p([\da-f]+)$/, (number) => this.readRegister(parseInt(number, 16))],
    [/^P([\da-f]+)=([\da-f]+)$/, (number, digits) => this.writeRegisters(parseInt(number, 16), digits)],
    [/^m([\da-f]+),([\da-f]+)$/, (address, length) => this.readMemory(this.addressOf(address), parseInt(length, 16))],
    [/^M([\da-f]+),[\da-f]+:([\da-f]*)$/, (address, digits) => this.writeMemory(this.addressOf(address), bytesOfHex(digits))],
    [/^([Zz])([0-4],[\da-f]+,[\da-f]+)/, (letter, fields) => (letter === 'Z' ? this.insert(fields) : this.remove(fields))],
    [/^vCont\?$/, () => 'vCont;c;C;s;S'],
    [/^(?:vCont;)?(?:([cs])(?:$|[:;])|([CS])[\da-f]{2})/, (plain, withSignal) => this.resume('forward', /s/i.test(plain ?? withSignal), plain === undefined)],
    [/^b([cs])$/, (letter) => this.resume('backward', letter === 's')],
    [/^D/, () => ((this.parting = 'detached'), 'OK')],
    [/^(?:k$|vKill)/, () => ((this.parting = 'killed'), 'OK')],
  ];

  constructor(private readonly parts: StubParts) {
    this.session = parts.session;
    this.description = describe(parts.session.architecture, parts.bits);
    this.mode = parts.session.target.wordBytes;
  }

  /** An empty answer says that the packet is not supported. */
  async answer(packet: string): Promise<string> {
    for (const [pattern, handler] of this.handlers) {
      const match = pattern.exec(packet);
      try {
        if (match) return await handler(...match.slice(1));
      } catch (error) {
        if (!(error instanceof HotblockError) || error.kind.startsWith('output-')) throw error;
        return FAILED;
      }
    }
    return '';
  }

  /** Leaves no breakpoint behind. */
  close(): void {
    for (const fields of [...this.points.keys()]) this.remove(fields);
  }

  private get isMips(): boolean {
    return this.description.architecture === 'mips';
  }

  private supported(): string {
    const { files, auxiliaryVector } = this.parts;
    const optional = [files.executable && 'qXfer:exec-file:read+', auxiliaryVector && 'qXfer:auxv:read+'];
    return [`PacketSize=${MAX_PACKET_BYTES.toString(16)}`, FEATURES, ...optional.filter(Boolean)].join(';');
  }

  private transfer(object: string, offset: number, length: number): string {
    const { files, auxiliaryVector } = this.parts;
    const text =
      object === 'features' ? this.description.xml : object === 'exec-file' ? files.executable?.path : undefined;
    const bytes = object === 'auxv' ? auxiliaryVector : text === undefined ? undefined : encodeText(text);
    if (!bytes) return '';
    const end = offset + Math.min(length, MAX_PACKET_BYTES / 4);
    return (end < bytes.length ? 'm' : 'l') + latin1Of(bytes.subarray(offset, end));
  }

  /** For MIPS, GDB may extend an address's sign. */
  private addressOf(digits: string): number {
    const value = BigInt(`0x${digits}`);
    return this.isMips ? Number(BigInt.asUintN(32, value)) : fold(value);
  }

  private readRegister(number: number): string {
    const register = this.description.registers.at(number);
    return register ? hexBytes(this.session.architecture.bytesOf(register.get(), register.bits / 8), '') : FAILED;
  }

  /** GDB also writes registers that it has not changed, which must not cost the future. */
  private async writeRegisters(first: number, digits: string): Promise<string> {
    const { session } = this;
    let bytes = bytesOfHex(digits);
    for (const { bits, get, set } of this.description.registers.slice(first)) {
      if (bytes.length < bits / 8) break;
      const value = session.architecture.integerOf(bytes.subarray(0, bits / 8));
      if (set && value !== BigInt.asUintN(bits, get())) await session.edit(() => set(value));
      bytes = bytes.subarray(bits / 8);
    }
    return bytes.length === 0 ? 'OK' : FAILED;
  }

  private readMemory(address: number, length: number): string {
    return hexBytes(this.session.architecture.readSome(address, Math.min(length, MAX_PACKET_BYTES / 2)), '') || FAILED;
  }

  private async writeMemory(address: number, bytes: Uint8Array): Promise<string> {
    if (bytes.length > 0) await this.session.writeMemory(address, bytes);
    return 'OK';
  }

  private insert(fields: string): string {
    const { session, points } = this;
    const [type, digits, length] = fields.split(',');
    const [address, kind] = [this.addressOf(digits), WATCH_KINDS[Number(type) as 2]];
    if (points.has(fields)) return 'OK';
    const { id } = kind
      ? session.addWatchpoint(String(address), { kind, length: parseInt(length, 16) })
      : session.addBreakpoint(address);
    points.set(fields, id);
    return 'OK';
  }

  private remove(fields: string): string {
    const id = this.points.get(fields);
    if (this.points.delete(fields)) this.session.removeBreakpoint(id!);
    return 'OK';
  }

  private async resume(direction: Direction, isStep: boolean, withSignal = false): Promise<string> {
    const { session } = this;
    const before = session.stop;
    if (direction === 'forward' && 'error' in before && (withSignal || before.reason === 'limit')) {
      this.parting = 'ended';
      return `X${hexDigits(signalOf(before), 2)}`;
    }
    // GDB steps over a breakpoint itself, and after `jump` it expects one at the pc to stop the program.
    const stop = await (isStep
      ? session[direction]('step-instruction')
      : direction === 'forward'
        ? session.run()
        : session.backward('continue'));
    const unreached =
      stop.reason === 'fault' && stop.instructions > before.instructions && this.breakpointAt(stop.place.address);
    if (unreached)
      return this.replyTo(
        { ...(await session.goTo(stop.instructions)), reason: 'breakpoint', id: unreached },
        direction,
      );
    if (this.isMips) await this.alignForMips(stop, direction);
    if ('error' in stop) this.tell(formatReport(stop.reason, stop.error));
    if (stop.reason === 'exited') this.parting = 'ended';
    else this.noteMode();
    return this.replyTo(isEnding(session.stop) ? session.stop : stop, direction);
  }

  /** No hook is called where no code can be fetched, but that is where GDB has the functions that it calls return. */
  private breakpointAt(address: number): number | undefined {
    const { breakpoints, machine } = this.session;
    if ((machine.processor.memory.rightsAt(address) ?? Rights.None) & Rights.Execute) return undefined;
    return breakpoints.find(({ places }) => places[0]?.address === address)?.id;
  }

  /** GDB takes a branch and its delay slot for one step, and expects a watchpoint to stop short of its instruction. */
  private async alignForMips(stop: Stop, direction: Direction): Promise<void> {
    const { session } = this;
    if (isEnding(stop)) return;
    const isWatch = stop.reason === 'watchpoint';
    const step = (direction === 'forward') === isWatch ? -1 : 1;
    if (isWatch) await session.goTo(stop.instructions + step);
    if (session.machine.system.inDelaySlot && stop.reason !== 'breakpoint')
      await session.goTo(session.stop.instructions + step);
  }

  private replyTo(stop: Stop, direction: Direction): string {
    if (stop.reason === 'exited') return `W${hexDigits(stop.exitCode & 0xff, 2)}`;
    const reply = `T${hexDigits(signalOf(stop), 2)}thread:1;`;
    if (stop.reason === 'start' && direction === 'backward') return `${reply}replaylog:begin;`;
    const fields = 'id' in stop ? [...this.points].find(([, id]) => id === stop.id)?.[0] : undefined;
    if (!fields) return reply;
    const [type, address] = fields.split(',');
    return (
      reply + (type in WATCH_REPLIES ? `${WATCH_REPLIES[type]}:${address};` : `${type === '0' ? 'sw' : 'hw'}break:;`)
    );
  }

  /** GDB asks for the registers' description only once, and cannot be told that a PC has changed its mode. */
  private noteMode(): void {
    const { wordBytes } = this.session.target;
    if (wordBytes === this.mode) return;
    this.mode = wordBytes;
    if (8 * wordBytes === this.parts.bits) return;
    const advice = this.parts.keepsBits ? '' : ' For GDB to follow, disconnect, and connect from a new GDB.';
    this.tell(`The processor is now in ${8 * wordBytes}-bit mode.${advice}`);
  }

  private monitor(command: string): string {
    const { history, machine } = this.session;
    const { screen } = machine.system;
    if (command === 'history') this.tell(`${history.now} instructions, of ${history.earliest} to ${history.latest}`);
    else if (command === 'screen' && screen) this.tell(textOfScreen(screen).trimEnd());
    else this.tell(`The monitor's commands are: history${screen ? ', screen' : ''}`);
    return 'OK';
  }

  private tell(text: string): void {
    for (const line of text.split('\n')) this.parts.send(`O${hexBytes(encodeText(`${printable(line)}\n`), '')}`);
  }
}

function signalOf(stop: Stop): number {
  if (stop.reason === 'pause') return SIGINT;
  if (stop.reason === 'limit') return SIGXCPU;
  if (stop.reason !== 'fault') return SIGTRAP;
  const { signal, kind } = stop.error;
  if (signal !== undefined) return FROM_LINUX[signal] ?? signal;
  return /overflow$|division|float/.test(kind) && kind !== 'stack-overflow'
    ? SIGFPE
    : /instruction$/.test(kind)
      ? SIGILL
      : SIGSEGV;
}

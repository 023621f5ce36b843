// What each segment register accepts, and the instructions that ask about a selector.

import { Rights, Table } from '../../../../../assembly/guests/x86/pc/state.js';
import { Request, Segment } from '../../../../../assembly/guests/x86/state.js';
import { toHex } from '../../../../machine/integer-text.js';
import { isCanonical } from '../../base-cpu.js';
import { SEGMENT_NAMES } from '../../registers.js';
import { Vector } from '../../vector.js';
import { BUSY, Descriptor, IN_LOCAL_TABLE, SystemType, isNull, ringOf, withRing } from './descriptors.js';
import { Exception, protectionFault } from './exceptions.js';
import { DATA_RIGHTS, REAL_LIMIT, RING_SHIFT, type CpuState, type SegmentValue } from './state.js';

export const DATA_SEGMENTS = [Segment.Es, Segment.Ds, Segment.Fs, Segment.Gs];

/** Real mode keeps the limit and the rights. */
function realSegment(cpu: CpuState, segment: Segment, selector: number): SegmentValue {
  return {
    selector,
    base: BigInt(16 * selector),
    limit: cpu.segmentLimits[segment],
    rights: cpu.segmentRights[segment],
  };
}

export function jumpReal(cpu: CpuState, selector: number, offset: bigint): void {
  cpu.setSegment(Segment.Cs, realSegment(cpu, Segment.Cs, selector));
  cpu.jump(offset);
}

export function virtualSegment(selector: number): SegmentValue {
  return { selector, base: BigInt(16 * selector), limit: REAL_LIMIT, rights: DATA_RIGHTS | Rights.Ring };
}

export function nullSegment(selector = 0): SegmentValue {
  return { selector, base: 0n, limit: 0, rights: 0 };
}

/** For any register but cs, in any mode. */
export function segmentFor(cpu: CpuState, segment: Segment, selector: number, vector?: Vector): SegmentValue {
  if (!cpu.isProtected) return realSegment(cpu, segment, selector);
  if (segment === Segment.Ss) return stackSegment(cpu, selector, cpu.ring, cpu.is64Bit, vector);
  if (isNull(selector)) return nullSegment(selector);
  const descriptor = Descriptor.of(cpu, selector, SEGMENT_NAMES[segment], vector);
  if (!descriptor.isReadable) throw descriptor.fault('which is neither data nor readable code', vector);
  descriptor.requireInReach(vector);
  descriptor.requirePresent();
  return descriptor.use();
}

export function stackSegment(
  cpu: CpuState,
  selector: number,
  ring: number,
  is64Bit: boolean,
  vector?: Vector,
): SegmentValue {
  if (is64Bit && ring < 3 && selector === ring) return nullSegment(selector);
  const descriptor = Descriptor.of(cpu, selector, 'ss', vector);
  if (!descriptor.isWritable) throw descriptor.fault('which is not writable data, as a stack must be', vector);
  if (descriptor.ring !== ring || ringOf(selector) !== ring)
    throw descriptor.fault(`but both it and the selector must be of ring ${ring} for this stack`, vector);
  descriptor.requirePresent(Vector.StackFault);
  return descriptor.use();
}

export function requireCode(cpu: CpuState, descriptor: Descriptor, vector?: Vector): void {
  if (!descriptor.isCode) throw descriptor.fault('which is not code', vector);
  if (cpu.is64BitCode(descriptor.rights) && descriptor.rights & Rights.Big)
    throw descriptor.fault('which has both the L and the D bit', vector);
}

/** For code that is to run in `ring`. */
export function codeSegment(descriptor: Descriptor, ring: number, vector?: Vector): SegmentValue {
  if (descriptor.isConforming ? descriptor.ring > ring : descriptor.ring !== ring)
    throw descriptor.fault(`which is code of ring ${descriptor.ring}, and cannot run in ring ${ring}`, vector);
  descriptor.requirePresent();
  return descriptor.use(withRing(descriptor.selector, ring));
}

/** Where a gate leads: its selector has the ring in which the code will run. */
export function codeBehindGate(cpu: CpuState, gate: Descriptor): SegmentValue {
  if (isNull(gate.target)) throw protectionFault(gate.fault('whose selector is null').reason);
  const descriptor = Descriptor.of(cpu, gate.target, "a gate's code");
  requireCode(cpu, descriptor);
  if (cpu.isLong && !cpu.is64BitCode(descriptor.rights)) throw descriptor.fault('but a gate must lead to 64-bit code');
  const code = codeSegment(descriptor, descriptor.isConforming ? cpu.ring : Math.min(descriptor.ring, cpu.ring));
  requireWithinCode(cpu, code, gate.offset);
  return code;
}

export function requireWithinCode(cpu: CpuState, code: SegmentValue, offset: bigint): void {
  if (cpu.is64BitCode(code.rights)) {
    if (!isCanonical(offset)) throw protectionFault(`the target ${toHex(offset)} is not canonical`);
  } else if (offset > code.limit) {
    throw protectionFault(
      `the target ${toHex(code.selector)}:${toHex(offset)} is beyond its limit of ${toHex(code.limit)}`,
    );
  }
}

/** The last step of every far transfer with descriptors. */
export function enterCode(cpu: CpuState, code: SegmentValue, offset: bigint): void {
  cpu.setSegment(Segment.Cs, code);
  cpu.ring = ringOf(code.selector);
  cpu.jump(offset);
}

/** After a return to an outer ring, which may not keep the inner one's data. */
export function dropInnerSegments(cpu: CpuState): void {
  const conforming = Rights.Code | Rights.ConformingOrDown;
  for (const segment of DATA_SEGMENTS) {
    const rights = cpu.segmentRights[segment];
    const isInner = (rights & Rights.Ring) >> RING_SHIFT < cpu.ring && (rights & conforming) !== conforming;
    if (rights & Rights.Present && isInner)
      cpu.setSegment(segment, { ...nullSegment(), base: cpu.segmentBases[segment] });
  }
}

/** A descriptor that only the GDT may hold. */
export function systemDescriptor(
  cpu: CpuState,
  selector: number,
  type: SystemType.Ldt | SystemType.Tss | SystemType.BusyTss,
  vector = Vector.GeneralProtection,
): Descriptor {
  const role = type === SystemType.Ldt ? 'an LDT' : type === SystemType.Tss ? 'an available TSS' : 'a busy TSS';
  if (selector & IN_LOCAL_TABLE)
    throw new Exception(
      vector,
      `the selector ${toHex(selector)}, for ${role}, is not in the GDT`,
      withRing(selector, 0),
    );
  const descriptor = Descriptor.of(cpu, selector, role, vector);
  if (descriptor.systemType !== type) throw descriptor.fault(`which is not ${role}`, vector);
  descriptor.requirePresent(type === SystemType.Ldt && vector === Vector.InvalidTss ? vector : undefined);
  descriptor.widen();
  return descriptor;
}

export function setTable(cpu: CpuState, table: Table, selector: number, descriptor?: Descriptor): void {
  cpu.tableSelectors[table] = selector;
  cpu.tableBases[table] = descriptor?.base ?? 0n;
  cpu.tableLimits[table] = descriptor?.limit ?? 0;
  if (table === Table.Task) cpu.taskRights = descriptor?.rights ?? 0;
}

export function loadLocalTable(cpu: CpuState, selector: number, vector?: Vector): void {
  const descriptor = isNull(selector) ? undefined : systemDescriptor(cpu, selector, SystemType.Ldt, vector);
  setTable(cpu, Table.Local, selector, descriptor);
}

export function loadTaskRegister(cpu: CpuState, selector: number): void {
  const descriptor = systemDescriptor(cpu, selector, SystemType.Tss);
  descriptor.rewrite(BUSY);
  setTable(cpu, Table.Task, selector, descriptor);
}

/** For `lar`, `lsl`, `verr` and `verw`: undefined if the zero flag is to be clear, and otherwise what the first two load. */
export function inspect(cpu: CpuState, request: Request, selector: number): number | undefined {
  const descriptor = isNull(selector) ? undefined : Descriptor.find(cpu, selector);
  if (!descriptor?.isInReach) return undefined;
  if (request === Request.Verr) return descriptor.isReadable ? 0 : undefined;
  if (request === Request.Verw) return descriptor.isWritable ? 0 : undefined;
  const lastVisible = request === Request.Lar ? SystemType.TaskGate : SystemType.BusyTss;
  if (!descriptor.isSegment && (descriptor.systemType ?? Infinity) > lastVisible) return undefined;
  return request === Request.Lar ? descriptor.accessRights : descriptor.limit;
}

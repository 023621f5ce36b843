// The runtime of an LRVM program: the bus, exceptions, HALT and RESET.

import {
  EXCEPTION_DATA,
  EXCEPTION_SHIFT,
  Exception,
  FROM_SUPERVISOR,
  Reg,
  WORD,
  causeOf,
} from '../../guests/lrvm/architecture';
import {
  CAUSE,
  Context,
  DEVICE_COUNT,
  EARLIER_CYCLES,
  FLAGLESS_RESULT,
  FLAGS_ARE_EXPLICIT,
  FLAG_RESULT,
} from '../../guests/lrvm/state';
import { Helper, LrvmTrap, NEXT_CONTEXT, RESET_MODE, Service, VECTOR_AT_ZERO } from '../../guests/lrvm/state';
import { CONTEXT, DEVICE_DATA, EVENT_ADDRESS, EVENT_KIND, PAGE_SHIFT, PC, Page, SETTINGS, Trap } from '../../layout';
import { helper, mapPages, requestStop, undoService } from '../core';
import { Bytes, List, itemOf, lengthOf } from '../data';
import { countInstruction, instructionCount, runSlice, startMachine } from '../machine';
import { fault, finish, stop } from '../report';
import { DeviceKind } from './device-kind';
import { Device, Refusal } from './devices';

export { blockDropped } from '../regions';

/** Of Device: those that are mapped. */
declare const DEVICES: List;
/** By an exception's code. */
declare const EXCEPTION_NAMES: List;

const NO_DEVICE = changetype<Device>(0);

/** The low four bits of RESET's operand: which devices to reset, by how their ids compare with `avr`. */
enum Selector {
  All,
  Equal,
  Other,
  UpTo,
  From,
}
const SELECTOR_BITS: u32 = 0x0f;
/** The processor is reset if these are all clear. */
const SPARE_PROCESSOR_BITS: u32 = 0xf0;

/** Why the latest access was refused, until the trap takes it. */
let refusal: u32 = Refusal.None;
/** The instruction count at the last reset. */
let awokeAt: u64 = 0;

function register(code: Reg): u32 {
  return load<u32>(code * WORD);
}

function deviceAt(address: u32): Device {
  for (let index: u32 = 0; index < lengthOf(DEVICES); index++) {
    const device = itemOf<Device>(DEVICES, index);
    if (address - device.start < device.size) return device;
  }
  return NO_DEVICE;
}

export function readDevice(address: u32, _size: u32): bool {
  const device = deviceAt(address);
  const result = device == NO_DEVICE ? 0 : device.read(address - device.start);
  if (result < 0) refusal = u32(-result);
  else store<u64>(DEVICE_DATA, result);
  return result >= 0;
}

export function writeDevice(address: u32, _size: u32): bool {
  const device = deviceAt(address);
  refusal = device == NO_DEVICE ? 0 : device.write(address - device.start, load<u32>(DEVICE_DATA));
  return refusal == Refusal.None;
}

function enterSupervisorAt(pc: u32): void {
  store<u32>(PC, pc);
  store<u32>(Reg.Smt * WORD, 1);
  helper(Helper.UpdateContext, 0, 0);
  store<u32>(CONTEXT, load<u32>(NEXT_CONTEXT));
}

/** Enters the handler for an exception of the instruction at the pc. */
function raise(cause: u32): void {
  const isUserland = register(Reg.Smt) == 0;
  if (register(Reg.Ev) == 0 && load<u32>(SETTINGS + VECTOR_AT_ZERO) == 0) {
    const code = cause >> EXCEPTION_SHIFT;
    const message = fault()
      .bytes(itemOf<Bytes>(EXCEPTION_NAMES, code))
      .text(' (exception 0x')
      .digits(code, 16, 2, true);
    message.text(' with data 0x').digits(cause & EXCEPTION_DATA, 16, 4);
    stop(message.text(isUserland ? ' in userland' : ' in supervisor mode').text(', with no handler in ev)'));
  }
  store<u32>(Reg.Et * WORD, isUserland ? cause : cause | FROM_SUPERVISOR);
  store<u32>(Reg.Era * WORD, load<u32>(PC));
  enterSupervisorAt(register(Reg.Ev));
  countInstruction();
}

function isSelected(selector: Selector, id: u32, avr: u32): bool {
  if (selector == Selector.Equal || selector == Selector.Other) return (id == avr) == (selector == Selector.Equal);
  return (
    selector == Selector.All || (selector == Selector.UpTo && id <= avr) || (selector == Selector.From && id >= avr)
  );
}

function reset(mode: u32): void {
  const selector: Selector = mode & SELECTOR_BITS;
  const avr = register(Reg.Avr);
  // Both ways out of here change counts that the core takes in only between slices.
  requestStop();
  if (selector == Selector.Equal && avr >= load<u32>(SETTINGS + DEVICE_COUNT)) {
    undoService();
    return raise(causeOf(Exception.UnknownDevice, avr));
  }
  for (let index: u32 = 0; index < lengthOf(DEVICES); index++) {
    const device = itemOf<Device>(DEVICES, index);
    if (isSelected(selector, device.id, avr)) device.reset();
  }
  if ((mode & SPARE_PROCESSOR_BITS) != 0) return;
  memory.fill(0, 0, FLAGS_ARE_EXPLICIT + WORD);
  store<u32>(FLAG_RESULT, FLAGLESS_RESULT);
  enterSupervisorAt(0);
  awokeAt = instructionCount();
}

export function serve(): void {
  if (load<Service>(EVENT_KIND) == Service.Halt) finish(0);
  else reset(load<u32>(RESET_MODE));
}

// prettier-ignore
function handleTrap(kind: i32, address: u32): void {
  switch (kind) {
    case LrvmTrap.Exception: return raise(load<u32>(CAUSE));
    case LrvmTrap.DivisionByZero: return raise(causeOf(Exception.DivisionByZero, 0));
    case LrvmTrap.DivisionOverflow: return raise(causeOf(Exception.DivisionOverflow, 0));
    case Trap.UnalignedLoad: case Trap.UnalignedStore: return raise(causeOf(Exception.Unaligned, address % WORD));
    case LrvmTrap.Fetched: return store<u32>(CONTEXT, load<u32>(CONTEXT) | Context.Fetched);
  }
  // An empty page joins the bus when it is first touched, and the access is then repeated.
  if (refusal == Refusal.None) mapPages(address >> PAGE_SHIFT, 1, Page.Device);
  else raise(causeOf(Exception.Hardware, refusal));
  refusal = Refusal.None;
}

export function main(): void {
  startMachine();
  for (let index: u32 = 0; index < lengthOf(DEVICES); index++)
    if (itemOf<Device>(DEVICES, index).kind == DeviceKind.clock) itemOf<Device>(DEVICES, index).reset();
  while (true) {
    store<u32>(EARLIER_CYCLES, u32(instructionCount() - awokeAt));
    if (runSlice()) handleTrap(load<i32>(EVENT_KIND), load<u32>(EVENT_ADDRESS));
  }
}

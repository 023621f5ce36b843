// How a run ends. A fault's message is written between `fault()` and `stop()`.

import { PAGE_SIZE, PC, Page } from '../layout';
import { Output, stderr, stdout } from './console';
import { flagsAt } from './guest-memory';
import { FAULT_EXIT, USAGE_EXIT } from './program';
import { exit } from './world';

export function finish(code: u32): void {
  stdout.flush();
  exit(code);
}

export function report(severity: string): Output {
  stdout.flush();
  return stderr.text('hotblock: ').text(severity).text(': ');
}

export function fault(): Output {
  return report('fault');
}

export function endReport(message: Output): void {
  message.text('\n    at ').hex(load<u32>(PC)).text('\n').flush();
}

export function stop(message: Output, code: u32 = FAULT_EXIT): void {
  endReport(message);
  exit(code);
}

/** The message names a service that only `hotblock run` has. */
export function stopForLack(message: Output): void {
  stop(message.text(' is not available in a compiled program: use hotblock run'));
}

export function reject(message: string): void {
  report('error').text(message).text('\n').flush();
  exit(USAGE_EXIT);
}

export function describeRefusal(message: Output, verb: string, address: u64, right: string): Output {
  message.text(verb).text(' ').hex(address);
  if ((flagsAt(address) & Page.Mapped) != 0) return message.text(', which is not ').text(right);
  return message.text(address < PAGE_SIZE ? ', a null pointer' : ', where there is no memory');
}

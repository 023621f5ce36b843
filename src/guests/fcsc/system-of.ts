import { RejectedError } from '../../machine/errors.js';
import type { Machine } from '../../machine/machine.js';
import type { FcscSystem } from './system.js';

/** Goes by shape, since importing the class would load the whole guest at every start. */
export function fcscSystemOf(machine: Machine, purpose: string): FcscSystem {
  if ('inject' in machine.system) return machine.system as FcscSystem;
  throw new RejectedError('wrong-guest', `${purpose} needs a program for the fcsc machine`);
}

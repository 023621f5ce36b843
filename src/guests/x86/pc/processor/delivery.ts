// What follows when entering a handler fails: another exception, a double fault, or the end.

import { GuestFault } from '../../../../machine/errors.js';
import { Vector } from '../../vector.js';
import { EXTERNAL, Exception } from './exceptions.js';
import { enterHandler } from './interrupts.js';
import type { CpuState } from './state.js';

/** A handler that faults at its first instruction counts nothing, so no limit on instructions would end that. */
const MAX_FRUITLESS_EXCEPTIONS = 1 << 16;

/** An exception, or an interrupt that is not one. */
type Event = Exception | { vector: number; name: string };

function isContributory(vector: Vector): boolean {
  return vector === Vector.DivideError || (vector >= Vector.InvalidTss && vector <= Vector.GeneralProtection);
}

function makesDoubleFault(first: Event, { vector }: Exception): boolean {
  if (!(first instanceof Exception)) return false;
  if (first.vector === Vector.PageFault) return vector === Vector.PageFault || isContributory(vector);
  return isContributory(first.vector) && isContributory(vector);
}

export class Delivery {
  private fruitless = 0;
  private lastCount = -1;

  constructor(private readonly cpu: CpuState) {}

  interrupt(vector: number): void {
    this.deliver({ vector, name: 'a hardware interrupt' }, []);
  }

  /** `cause` is the instruction whose handler could not be entered, if there is one. */
  raise(exception: Exception, cause?: string): void {
    const { instructions } = this.cpu.processor;
    this.fruitless = instructions === this.lastCount ? this.fruitless + 1 : 0;
    this.lastCount = instructions;
    if (this.fruitless >= MAX_FRUITLESS_EXCEPTIONS)
      throw new GuestFault('exception-loop', `a handler faults at its first instruction, for ever: ${exception}`);
    this.deliver(exception, cause === undefined ? [] : [cause]);
  }

  private deliver(first: Event, earlier: string[]): void {
    const chain = [first];
    this.noteAddress(first);
    for (let event = first; ;) {
      const failure = this.attempt(event);
      if (!failure) return;
      chain.push(failure);
      if (event instanceof Exception && event.vector === Vector.DoubleFault) throw this.tripleFault(earlier, chain);
      // Tasks whose T bits and gates lead round in a circle never come to a double fault by the rules.
      if (chain.length > MAX_FRUITLESS_EXCEPTIONS) throw new GuestFault('exception-loop', `for ever: ${failure}`);
      const isDouble = makesDoubleFault(event, failure);
      event = isDouble ? new Exception(Vector.DoubleFault, 'the two before it') : failure;
      if (isDouble) chain.push(event);
    }
  }

  private attempt(event: Event): Exception | undefined {
    try {
      enterHandler(this.cpu, event.vector, false, event instanceof Exception && event.hasCode ? event.code : undefined);
      return undefined;
    } catch (error) {
      if (!(error instanceof Exception)) throw error;
      if (error.vector !== Vector.PageFault) error.code |= EXTERNAL;
      this.noteAddress(error);
      return error;
    } finally {
      this.cpu.enterMode();
    }
  }

  private noteAddress(event: Event): void {
    if (event instanceof Exception && event.address !== undefined) this.cpu.control[2] = event.address;
  }

  private tripleFault(earlier: string[], chain: Event[]): GuestFault {
    const texts = chain.map((event) =>
      event instanceof Exception ? `${event}` : `${event.name}, vector ${event.vector}`,
    );
    const steps = [...earlier, ...texts].map((text, index) => {
      const isConsequence = index > 0 && !text.startsWith('double fault');
      return `\n  ${index + 1}. ${isConsequence ? 'on the way to its handler, ' : ''}${text}`;
    });
    return new GuestFault('triple-fault', `the processor shut down with a triple fault:${steps.join('')}`);
  }
}

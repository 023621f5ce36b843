import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ENGINES, PROPERTY_TIMEOUT, propertySettings } from '../support/machines.js';
import { GUESTS, load, registersOf, stateOf, warmUp } from './guests.js';

const STEPS = 120;

/** With no hook: the state before each of the next instructions, and after the last. */
async function stepThrough(program, guest, change) {
  const machine = await load(program, 'interpreter');
  await warmUp(machine);
  const steps = [];
  for (let status = 'stopped'; steps.length < STEPS && status === 'stopped';) {
    const pc = Number(machine.getRegister(guest.pc));
    steps.push({ pc, count: machine.statistics.instructions, registers: registersOf(machine) });
    change?.(machine, pc);
    ({ status } = await machine.step());
  }
  const end = stateOf(machine, guest);
  machine.dispose();
  return { steps, end };
}

/** The hooks come once the code has been translated. */
async function runHooked(program, guest, engine, addHooks) {
  const machine = await load(program, engine);
  await warmUp(machine);
  const { instructions } = machine.statistics;
  const log = [];
  addHooks(machine, log);
  while (machine.statistics.instructions < instructions + STEPS) {
    const { status } = await machine.run({ instructions: instructions + STEPS - machine.statistics.instructions });
    if (status !== 'stopped') break;
  }
  const end = stateOf(machine, guest);
  machine.dispose();
  return { log, end };
}

const here = (machine, pc) => ({ pc, count: machine.statistics.instructions, registers: registersOf(machine) });

describe.each(GUESTS)('hooks on random programs for $name', (guest) => {
  const check = (numRuns, test) =>
    fc.assert(fc.asyncProperty(guest.programs, fc.noShrink(fc.noBias(fc.nat())), test), propertySettings(numRuns));

  it(
    'see what stepping shows, change what setting a register between steps does, and may stop anywhere',
    async () => {
      let calls = 0;
      await check(2, async (program, choice) => {
        const plain = await stepThrough(program, guest);
        const { pc: from } = plain.steps[choice % plain.steps.length];
        const range = { from, to: from + 1 + (choice % 23) };
        const isInRange = (pc) => pc >= range.from && pc < range.to;
        const change = (machine, pc) => isInRange(pc) && machine.setRegister(guest.scratch, choice % 1000);
        const expected = await stepThrough(program, guest, change);
        const isStart = ({ count, pc }) => expected.steps.some((step) => step.count === count && step.pc === pc);

        for (const engine of ENGINES) {
          const { log, end } = await runHooked(program, guest, engine, (machine, log) =>
            machine.onInstruction((pc) => {
              log.push(here(machine, pc));
              if (isStart(log.at(-1))) change(machine, pc);
              if (log.length % 3 === 0) machine.stop();
            }, range),
          );
          expect(end, engine).toEqual(expected.end);
          // One that faults is not counted, so a step also takes in the handler's first.
          const firsts = log.filter(({ count }, index) => count !== log[index - 1]?.count);
          const wanted = expected.steps.filter(({ pc }) => isInRange(pc));
          const stepped = firsts.filter(isStart);
          if (end.instructions === expected.steps[0].count + STEPS) expect(stepped, engine).toEqual(wanted);
          calls += stepped.length;
        }
      });
      expect(calls).toBeGreaterThan(0);
    },
    PROPERTY_TIMEOUT,
  );

  it(
    'of every kind report the same on every engine, and leave the result as it was',
    async () => {
      let events = 0;
      await check(2, async (program, choice) => {
        const { steps, end: expected } = await stepThrough(program, guest);
        const { address = 0, length = 2 } = guest.data ?? {};
        const part = { from: address + (choice % (length >> 1)), to: address + length };
        const observe = (range) => (machine, log) => {
          const note = (kind) => (event) =>
            log.push({ kind, event, ...here(machine, Number(machine.getRegister(guest.pc))) });
          machine.onRead(note('read'), range);
          machine.onWrite(note('write'), range);
          machine.onBlock(note('block'), { from: steps[0].pc });
          machine.onFault(({ kind, pc }) => note('fault')({ kind, pc }));
          machine.onSystemCall(({ number }) => note('call')(number));
        };
        const all = await runHooked(program, guest, 'interpreter', observe());
        expect(all.end).toEqual(expected);
        const accesses = all.log.filter(({ kind }) => kind === 'read' || kind === 'write');
        for (const { pc, count, registers } of accesses) {
          const step = steps.find((step) => step.count === count && step.pc === pc);
          // A repeated string instruction moves its pointers as it goes.
          if (step && !guest.name.startsWith('x86')) expect(registers).toBe(step.registers);
        }

        const isInPart = ({ address, size }) => address + size > part.from && address < part.to;
        const wanted = all.log.filter((entry) => !accesses.includes(entry) || isInPart(entry.event));
        for (const engine of ENGINES) {
          expect(await runHooked(program, guest, engine, observe(part)), engine).toEqual({
            log: wanted,
            end: expected,
          });
        }
        events += wanted.length;
      });
      expect(events).toBeGreaterThan(0);
    },
    PROPERTY_TIMEOUT,
  );

  it.runIf(guest.data)(
    'are told of every store that translated code makes',
    async () => {
      const { address, length } = guest.data;
      await check(2, async (program) => {
        const machine = await load(program, 'auto');
        await warmUp(machine);
        const copy = machine.readMemory(address, length);
        const isBig = program.guest === 'lrvm' || program.options?.endian === 'big';
        const stored = [];
        machine.onWrite((access) => stored.push(access), { from: address, to: address + length });
        await warmUp(machine);
        for (const { address: at, size, value } of stored) {
          for (let index = 0; index < size; index++)
            copy[at - address + index] = Number((value >> BigInt(8 * (isBig ? size - 1 - index : index))) & 255n);
        }
        expect(Buffer.from(copy).toString('hex')).toBe(stateOf(machine, guest).data);
        machine.dispose();
      });
    },
    PROPERTY_TIMEOUT,
  );
});

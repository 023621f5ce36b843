import fc from 'fast-check';

const LABELS = 12;

const label = fc.nat(LABELS - 1).map((n) => `l${n}`);
const distance = fc.tuple(label, label).map(([a, b]) => `${a}-${b}`);

const statement = fc.oneof(
  { weight: 6, arbitrary: fc.tuple(fc.constantFrom('jmp', 'jz', 'jl'), label).map((words) => words.join(' ')) },
  { weight: 5, arbitrary: fc.nat(40).map((count) => `times ${count} nop`) },
  fc.constantFrom('align 4', 'align 16', 'mov eax, [ebx+later]', 'add ecx, later', 'push later*100'),
  label.map((name) => `mov eax, [ebx+${name}]`),
  label.map((name) => `call ${name}`),
  distance.map((value) => `add ecx, ${value}`),
  distance.map((value) => `dw ${value}`),
);

/** NASM sources whose jumps are near the limit of their short forms, among other things whose sizes vary. */
export const layouts = fc
  .tuple(
    fc.constantFrom(16, 32, 64),
    fc.array(fc.array(statement, { maxLength: 8 }), { minLength: LABELS, maxLength: LABELS }),
  )
  .map(([bits, blocks]) =>
    [`bits ${bits}`, ...blocks.flatMap((lines, n) => [`l${n}:`, ...lines]), 'later equ 4\n'].join('\n'),
  );

import { describe, expect, it } from 'vitest';
import { lines, run } from './support.js';

const files = { old: 'a', 'dir/inner': '' };
const PATHS = ':OLD | %DAT "old\\0" | :NEW | %DAT "new\\0" | :DIR | %DAT "dir\\0" | :FAR | %DAT "no/such\\0"';

/** The last statement of each is the one at fault. */
const FAULTS = [
  ['bad-address', 'MVQ rg0, :8185', 'read a value at 0x1ff9: it runs past the end of memory'],
  ['bad-address', 'MVW *rg0[0x100000000], 1', 'write a value at 0x100000000: that is outside memory'],
  ['bad-address', 'JMP *rg0[-1]', 'fetch an instruction at 0xffffffffffffffff'],
  ['bad-address', 'MVB :8191, 65 | OFL :8191', 'no 0 byte to end it'],
  ['bad-address', 'FSYS_GWD :8191', 'write a string of 2 bytes'],
  ['unknown-opcode', '%DAT 0xFE', 'opcode 0xfe'],
  ['unknown-opcode', '%NUM 0x0109FF', 'opcode 0xff 0x9 0x1'],
  ['unknown-register', '%NUM 0x1014', "not a register's number"],
  ['write-to-rpo', 'PSH 0 | POP rpo', 'rpo cannot be written'],
  ['write-to-rpo', 'RCC rpo', 'rpo cannot be written'],
  ['division-by-zero', 'DVR rg0, rg1, rg2', 'division by zero'],
  ['division-overflow', 'MVQ rg0, 0x8000000000000000 | SIGN_REM rg0, -1', '-2^63 and -1'],
  ['stack-underflow', 'RET', 'more from the stack than it holds'],
  ['stack-underflow', 'ICR rso', 'rso would be 0x2001'],
  ['stack-overflow', 'CAL :0', 'run into the program or the heap'],
  ['stack-overflow', 'HEAP_ALC rg0, 8000 | SUB rso, 200', 'run into the program or the heap'],
  ['stack-overflow', 'FSZ rso, :OLD', 'run into the program or the heap'],
  ['out-of-memory', 'HEAP_ALC rg0, 8192', 'cannot allocate 8192 bytes'],
  ['out-of-memory', 'HEAP_ALC rg0, 1 | HEAP_REA rg0, 0', 'cannot allocate 0 bytes'],
  ['bad-heap-block', 'HEAP_ALC rg0, 2 | ICR rg0 | HEAP_FRE rg0', 'no heap block starts at'],
  ['end-of-input', 'RCC rg0', 'the input has ended'],
  ['end-of-file', 'OFL :OLD | RFC rg0 | RFC rg0', "already read all of 'old'"],
  ['no-open-file', 'CFL', 'no open file to close'],
  ['no-open-file', 'RFC rg0', 'no open file to read'],
  ['no-open-file', 'WFC 1', 'no open file to write'],
  ['file-error', 'OFL :OLD | OFL :NEW', "'old' is still open"],
  ['file-error', 'OFL :DIR', "cannot open 'dir'"],
  ['file-error', 'OFL :FAR', "cannot open 'no/such'"],
  ['file-error', 'DFL :DIR', "cannot delete 'dir'"],
  ['file-error', 'DFL :FAR', "cannot delete 'no/such'"],
  ['file-error', 'FSZ rg0, :NEW', "cannot measure 'new'"],
  ['file-error', 'FSYS_SMT :NEW, 0', "cannot set the times of 'new'"],
  ['file-error', 'FSYS_SMT :OLD, 0x7FFFFFFFFFFF', 'outside the years 1 to 9999'],
  ['file-error', 'FSYS_CWD :NEW', "cannot change to 'new'"],
  ['file-error', 'FSYS_BDL :NEW', "cannot list 'new'"],
  ['file-error', 'FSYS_DDE :DIR', 'not empty'],
  ['file-error', 'FSYS_CPY :OLD, :NEW', "cannot copy 'new'"],
  ['file-error', 'FSYS_MOV :OLD, :OLD', "cannot move 'old' to 'old'"],
  ['bad-colour', 'TERM_SFC 16', 'no colour 16'],
];

describe.each(['interpreter', 'jit'])('a fault on %s', (engine) => {
  it.each(FAULTS)('is %s, with its cause and line, for %s', async (kind, source, cause) => {
    const { status, error } = await run(lines(`${source} | HLT | ${PATHS}`), { engine, files });

    expect(status).toBe('fault');
    expect(error).toMatchObject({ kind, message: expect.stringContaining(cause), line: source.split(' | ').length });
  });

  it('keeps the output, and shows the macro, the registers and the calls that led to it', async () => {
    const source =
      '%MACRO halve | DIV $0, rg1 | %ENDMACRO | WCN 7 | CAL :F, 3 | HLT | :F | DCR rfp | JZO :G | CAL :F | :G | halve(rfp)';
    const { stdout, instructions, error } = await run(lines(source), { engine });

    expect({ stdout, instructions }).toEqual({ stdout: '7', instructions: 10 });
    expect(error.details).toEqual([
      '2 | DIV $0, rg1',
      "in macro 'halve', called from program:12",
      'rfp = 0x0, rg1 = 0x0',
      'called from program:10, 2 times',
      'called from program:5',
    ]);
  });
});

import { start } from '../../support/machines.js';

/** In these tests `|` ends a line. */
export const lines = (text) => text.replaceAll(' | ', '\n');

/** `show` prints words in hexadecimal on COM1, and `show_flag` 1 or 0. Neither changes a register or a flag. */
const MACROS = `
%macro show 1-*
%rep %0
  push word %1 | call print_word
%rotate 1
%endrep
%endmacro
%macro show_flag 1
  push ax | set%1 al | mov ah, 0 | show ax | pop ax
%endmacro
%macro put 2-*
  mov dx, %1
%rep %0 - 1
  mov al, %2 | out dx, al
%rotate 1
%endrep
%endmacro
%macro show_port 1-2 0xff
  mov dx, %1 | in al, dx | and ax, %2 | show ax
%endmacro
%macro hook 2
  mov word [4 * %1], %2 | mov word [4 * %1 + 2], 0
%endmacro`;

const PRINT_WORD = `
print_word: pushf | pusha | mov bp, sp | mov bx, [bp + 20] | mov cx, 4 | mov dx, 0x3f8
.digit: rol bx, 4 | mov al, bl | and al, 15 | cmp al, 10 | sbb al, 0x69 | das | or al, 0x20 | out dx, al | loop .digit
  mov al, ' ' | out dx, al | popa | popf | ret 2`;

/** A disk whose first sector loads `code`. That runs with interrupts off, and after it comes `end`. `data` follows. */
export function bootSource({ code, data = '', end = 'cli | hlt' }) {
  return lines(`${MACROS}
  org 0x7c00
  xor ax, ax | mov ds, ax | mov es, ax | mov ss, ax | mov sp, 0x7c00 | cld | mov [drive], dl
  mov ax, 0x0208 | mov bx, 0x7e00 | mov cx, 2 | mov dh, 0 | int 0x13 | cli | jmp main
drive: db 0
${PRINT_WORD}
  times 510 - ($ - $$) db 0 | dw 0xaa55
main:
${code}
done: ${end}
${data}`);
}

export const dosSource = (code, data = '') => lines(`${MACROS}\norg 0x100\n${code}\nint 0x20\n${PRINT_WORD}\n${data}`);

export function startPc(source, { options, ...rest } = {}) {
  const limits = { instructions: 20_000_000 };
  return start({
    guest: 'x86',
    source,
    options: { machine: 'pc', ...options },
    limits,
    engine: 'interpreter',
    ...rest,
  });
}

/** Runs to the end. `stdout` has no space at its end. */
export async function runPc(source, settings) {
  const machine = await startPc(source, settings);
  try {
    const result = await machine.run();
    return { ...result, stdout: machine.stdout.replace(/ $/, ''), stderr: machine.stderr, warnings: machine.warnings };
  } finally {
    machine.dispose();
  }
}

export const boot = (code, { data, ...settings } = {}) => runPc(bootSource({ code, data }), settings);

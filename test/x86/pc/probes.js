// Programs that print what they find of the devices and the BIOS. QEMU prints the same: test/peers/x86-pc.test.js.
// One that has `stdin` prints FFFF when it is ready for keys.

const WAIT_FOR_BYTE = 'next_byte: in al, 0x64 | test al, 1 | jz next_byte | in al, 0x60 | mov ah, 0 | show ax | ret';
const SHOW_CELLS = `
cells: push ds | push 0xb800 | pop ds
.next: lodsw | show ax | loop .next | pop ds | ret`;
const ATA = `
ready: mov dx, 0x1f7 | in al, dx | test al, 0x80 | jnz ready | and ax, 0x49 | show ax | ret
block: put 0x1f6, 0xe0 | put 0x1f2, cl | put 0x1f3, bl | put 0x1f4, bh | put 0x1f5, 0 | put 0x1f7, ch | ret`;
const NUMBERED_SECTORS = `
  times 9 * 512 - ($ - $$) db 0
%assign n 9
%rep 60
  times 256 dw n
%assign n n + 1
%endrep`;

export const PROBES = {
  "the controllers' masks at the start": { code: 'show_port 0x21 | show_port 0xa1', stdout: '00b8 008e' },

  'the keyboard interrupts the timer only after its specific EOI': {
    code: `hook 8, timer | hook 9, key | put 0x21, 0xfc | sti
      .wait: hlt | jmp .wait
      timer: put 0x21, 0xfd | put 0x64, 0xd2 | put 0x60, 0x55 | sti
        put 0x20, 0x0a | show_port 0x20, 2 | put 0x20, 0x0b | show_port 0x20
        put 0x20, 0x60 | jmp $
      key: show_port 0x20 | show_port 0x60`,
    stdout: '0002 0001 0002 0055',
  },

  'a rotated priority, an automatic EOI and polling': {
    code: `put 0x21, 0xfc | put 0x64, 0xd2 | put 0x60, 1 | put 0x20, 0x0a
      .wait: in al, 0x20 | test al, 1 | jz .wait
      put 0x20, 0xc0, 0x0c | show_port 0x20 | put 0x20, 0x0b | show_port 0x20 | put 0x20, 0x20 | in al, 0x60
      put 0x20, 0x11 | put 0x21, 0x40, 4, 3, 0xfe | hook 0x40, timer | sti | jmp $
      timer: put 0x20, 0x0b | show_port 0x20`,
    stdout: '0081 0002 0000',
  },

  "the timer's read-back gives a status and then a count": {
    code: `put 0x61, 1 | put 0x43, 0xb4 | put 0x42, 0x00, 0x10 | put 0x43, 0xc8
      show_port 0x42, 0x3f | in al, 0x42 | in al, 0x42 | cmp al, 0x10 | show_flag be
      put 0x43, 0x90 | put 0x42, 0x40 | put 0x43, 0xe8 | show_port 0x42, 0x3f`,
    stdout: '0034 0001 0010',
  },

  'a latched count stays while the counter goes on': {
    code: `put 0x61, 1 | put 0x43, 0xb0 | put 0x42, 0, 0xc0 | put 0x43, 0x80
      .wait: in al, 0x61 | test al, 0x20 | jz .wait
      put 0x43, 0x80 | in al, 0x42 | in al, 0x42 | dec al | cmp al, 0xc0 | show_flag b`,
    stdout: '0001',
  },

  "channel 2's output in modes 0 and 3": {
    code: `put 0x61, 1 | put 0x43, 0xb0 | put 0x42, 0xff, 0xff | show_port 0x61, 0x23
      .low: in al, 0x61 | test al, 0x20 | jz .low
      put 0x43, 0xe8 | show_port 0x42 | put 0x43, 0xb6 | put 0x42, 0, 0x20
      .high: in al, 0x61 | test al, 0x20 | jnz .high
      .again: in al, 0x61 | test al, 0x20 | jz .again
      show 1`,
    stdout: '0001 00b0 0001',
  },

  'both DMA controllers read back': {
    code: `out 0x0c, al | put 2, 0x11, 0x22 | put 0x83, 0x33 | put 0x87, 0x44 | out 0xd8, al | put 0xc6, 0x55, 0x66
      show_port 2 | out 0x0c, al | show_port 2 | show_port 2 | show_port 0x83 | show_port 0x87
      out 0xd8, al | show_port 0xc6 | show_port 0xc6`,
    stdout: '0011 0011 0022 0033 0044 0055 0066',
  },

  "COM1's divisor, scratch register and loopback send nothing": {
    code: `put 0x3fb, 0x80 | put 0x3f8, 3 | put 0x3f9, 1 | mov dx, 0x3f8 | in al, dx | mov bl, al | inc dx | in al, dx
      mov bh, al | put 0x3fb, 3 | put 0x3fa, 0xc7 | put 0x3fc, 0x1e | put 0x3f8, 0xae
      mov dx, 0x3fd | in al, dx | mov cl, al | mov dx, 0x3f8 | in al, dx | mov ch, al
      mov dx, 0x3fe | in al, dx | and ax, 0xf0 | mov si, ax | put 0x3fc, 0x0f
      show bx, cx, si | show_port 0x3fd | show_port 0x3fa | put 0x3ff, 0x5a | show_port 0x3ff`,
    stdout: '0103 ae61 00d0 0060 00c1 005a',
  },

  'COM1 interrupts when it is ready to send': {
    code: `hook 0x0c, sent | put 0x21, 0xef | put 0x3fc, 8 | put 0x3f9, 2 | sti | jmp $
      sent: mov dx, 0x3fa | in al, dx | mov bl, al | in al, dx | mov bh, al | put 0x3f9, 0 | and bx, 0x0f0f | show bx`,
    stdout: '0102',
  },

  'A20 through port 92h, the 8042 and the BIOS': {
    code: `put 0x92, 0 | call wraps | put 0x64, 0xd1 | put 0x60, 0xdf | call wraps
      put 0x64, 0xdd | call wraps | put 0x92, 2 | call wraps
      mov ax, 0x2400 | int 0x15 | call wraps | mov ax, 0x2401 | int 0x15 | show_flag c | show ax | call wraps
      mov ax, 0x2402 | int 0x15 | show ax | mov ax, 0x2403 | int 0x15 | show bx`,
    data: `wraps: push 0xffff | pop es | mov byte [0x500], 0 | mov byte [es:0x510], 1 | cmp byte [0x500], 1
      show_flag e | ret`,
    stdout: '0001 0000 0001 0000 0001 0000 0001 0000 0001 0003',
  },

  "the 8042's and the keyboard's replies": {
    code: `put 0x64, 0x20 | call next_byte | put 0x64, 0xaa | call next_byte | put 0x64, 0xab | call next_byte
      put 0x60, 0xee | call next_byte | put 0x60, 0xed | call next_byte | put 0x60, 7 | call next_byte
      put 0x60, 0xf2 | times 3 call next_byte
      put 0x60, 0xff | times 2 call next_byte
      put 0x64, 0xd4 | put 0x60, 0xf2 | show_port 0x64, 0x23 | times 2 call next_byte
      show_port 0x64, 3`,
    data: WAIT_FOR_BYTE,
    stdout: '0061 0055 0000 00ee 00fa 00fa 00fa 00ab 0041 00fa 00aa 0021 00fa 0000 0000',
  },

  'scan codes to a program that polls': {
    code: 'show -1 | mov cx, 12\n.next: call next_byte | loop .next',
    data: WAIT_FOR_BYTE,
    stdin: 'aB\x1b[A\n',
    stdout: 'ffff 001e 009e 002a 0030 00b0 00aa 00e0 0048 00e0 00c8 001c 009c',
  },

  'scan codes of set 2, without translation': {
    code: 'put 0x64, 0x60 | put 0x60, 0x20 | show -1 | mov cx, 14\n.next: call next_byte | loop .next',
    data: WAIT_FOR_BYTE,
    stdin: 'q1 \x1b[D',
    stdout: 'ffff 0015 00f0 0015 0016 00f0 0016 0029 00f0 0029 00e0 006b 00e0 00f0 006b',
  },

  'scan codes on IRQ 1': {
    code: `hook 9, key | show -1 | sti | jmp $
      key: show_port 0x60 | cmp al, 0x9c | je done | put 0x20, 0x20 | iret`,
    stdin: 'z!\n',
    stdout: 'ffff 002c 00ac 002a 0002 0082 00aa 001c 009c',
  },

  'a handler of IRQ 1 passes keys on to the BIOS': {
    code: `mov eax, [4 * 9] | mov [old], eax | hook 9, key | show -1
      mov ah, 0 | int 0x16 | cli | show ax, [count]`,
    data: 'key: inc word [cs:count] | jmp far [cs:old]\nold: dd 0\ncount: dw 0',
    stdin: 'k',
    stdout: 'ffff 256b 0001',
  },

  'int 16h gives, shows and stores keys': {
    code: `show -1 | sti
      .look: mov ah, 1 | int 0x16 | jz .look
      show ax | mov cx, 6
      .take: mov ah, 0 | int 0x16 | show ax | loop .take
      mov ah, 0x10 | int 0x16 | show ax
      mov ah, 5 | mov cx, 0x1234 | int 0x16 | mov ah, 0x10 | int 0x16 | show ax | mov ah, 0x11 | int 0x16 | show_flag z`,
    stdin: '?\t\b\x03\x1b[B\x1bOP\x1b[C',
    stdout: 'ffff 353f 353f 0f09 0e08 2e03 5000 3b00 4de0 1234 0001',
  },

  "the clock's date, its memory and its periodic interrupt": {
    code: `%macro cmos 2
        put 0x70, %1 | put 0x71, %2
      %endmacro
      %macro show_cmos 1-*
      %rep %0
        put 0x70, %1 | show_port 0x71
      %rotate 1
      %endrep
      %endmacro
      show_cmos 0x0b, 0x0d, 0x10, 0x15, 0x16, 0x30, 0x31, 0x34, 0x35
      mov ah, 5 | mov cx, 0x1999 | mov dx, 0x1231 | int 0x1a | mov ah, 3 | mov cx, 0x1530 | mov dx, 0 | int 0x1a
      show_cmos 2, 4, 7, 8, 9 | mov ah, 4 | int 0x1a | show cx, dx | mov ah, 2 | int 0x1a | show cx
      cmos 0x40, 0x77 | show_cmos 0x40
      hook 0x70, beat | put 0x21, 0xfb | cmos 0x0b, 0x42 | mov cx, 3 | sti
      .wait: hlt | jmp .wait
      beat: put 0x70, 0x0c | show_port 0x71, 0xc0 | put 0xa0, 0x20 | put 0x20, 0x20 | dec cx | jz done | iret`,
    stdout: '0002 0080 0040 0080 0002 0000 007c 0000 0001 0030 0015 0031 0012 0099 1999 1231 1530 0077 00c0 00c0 00c0',
  },

  'a date that is set field by field, through one that does not exist': {
    code: `mov ah, 5 | mov cx, 0x2001 | mov dx, 0x0131 | int 0x1a
      put 0x70, 0x0b | put 0x71, 0x82 | put 0x70, 8 | put 0x71, 0x02 | show_port 0x71
      put 0x70, 7 | put 0x71, 0x15 | put 0x70, 0x0b | put 0x71, 0x02
      mov ah, 4 | int 0x1a | show cx, dx`,
    stdout: '0002 2001 0215',
  },

  'ticks are counted, passed to int 1Ch and waited for': {
    code: `mov ah, 1 | mov cx, 0x18 | mov dx, 0xae | int 0x1a | hook 0x1c, tick | sti
      .wait: hlt | cmp word [count], 3 | jb .wait
      cli | mov ah, 0 | int 0x1a | mov ah, 0 | show ax, cx | sub dx, [count] | show dx
      mov bx, [0x46c] | mov ah, 0x86 | mov cx, 3 | mov dx, 0 | int 0x15 | show_flag c | sub bx, [0x46c] | show_flag nz`,
    data: 'tick: inc word [cs:count] | iret\ncount: dw 0',
    stdout: '0001 0000 fffe 0000 0001',
  },

  'the sizes of memory': {
    code: `int 0x12 | show ax, [0x413], [0x40e] | mov ah, 0x88 | int 0x15 | show ax
      mov ax, 0xe801 | int 0x15 | show_flag c | mov ax, cx | show ax | add dx, 2 | and dx, ~3 | show dx
      xor ebx, ebx | mov di, 0x600
      %rep 4
        mov eax, 0xe820 | mov edx, 'PAMS' | mov ecx, 24 | int 0x15 | show cx, [di + 2], [di], [di + 16]
      %endrep
      show ax | mov eax, 0xe820 | xor edx, edx | int 0x15 | show_flag c`,
    // QEMU's BIOS keeps the top 128 KiB for itself.
    ofQemu: (stdout) => stdout.replace('7b80', '7c00'),
    stdout:
      '027f 027f 9fc0 7c00 0000 3c00 0100 0014 0000 0000 0001 0014 0009 fc00 0002 0014 000f 0000 0002 0014 0010 0000 0001 4150 0001',
  },

  'a block is copied above 1 MiB and back': {
    code: `mov si, table | mov cx, 1 | mov ah, 0x87 | int 0x15 | show_flag c
      mov dword [table + 0x12], 0x93200000 | mov dword [table + 0x1a], 0x93000600
      mov ah, 0x87 | int 0x15 | show [0x600]`,
    data: 'table: dq 0, 0 | dw 0xffff | dd 0x93007dfe | dw 0, 0xffff | dd 0x93200000 | dw 0 | dq 0, 0',
    stdout: '0000 aa55',
  },

  'the cursor is in the data area and in the ports': {
    code: `mov ax, 3 | int 0x10 | mov ah, 2 | mov bh, 0 | mov dx, 0x0a05 | int 0x10 | show [0x450]
      put 0x3d4, 14 | show_port 0x3d5 | put 0x3d4, 15 | show_port 0x3d5
      mov ah, 3 | int 0x10 | show cx | put 0x3d4, 10 | show_port 0x3d5
      mov ah, 1 | mov cx, 0x2607 | int 0x10 | put 0x3d4, 10 | show_port 0x3d5
      mov ah, 1 | mov cx, 0x0007 | int 0x10 | put 0x3d4, 10 | show_port 0x3d5 | put 0x3d4, 11 | show_port 0x3d5
      mov dx, 0x3d4 | mov ax, 0x120f | out dx, ax | show_port 0x3d5 | show_port 0x3cc
      show [0x449], [0x44c], [0x463], [0x484]`,
    stdout: '0a05 0003 0025 0607 000d 0026 0001 000f 0012 0067 5003 1000 03d4 1018',
  },

  'windows scroll both ways, and are cleared': {
    code: `mov ax, 3 | int 0x10 | mov ax, 0x0941 | mov bx, 0x1e | mov cx, 83 | int 0x10
      mov ax, 0x0a42 | mov cx, 1 | int 0x10
      mov ax, 0x0701 | mov bh, 0x40 | xor cx, cx | mov dx, 0x0201 | int 0x10
      mov si, 0 | mov cx, 3 | call cells | mov si, 160 | mov cx, 4 | call cells | mov si, 320 | mov cx, 3 | call cells
      mov ax, 0x0602 | mov bh, 0x20 | xor cx, cx | mov dx, 0x6060 | int 0x10
      mov si, 0 | mov cx, 3 | call cells | mov si, 23 * 160 - 2 | mov cx, 2 | call cells
      mov ax, 0x0600 | mov bh, 0x70 | xor cx, cx | xor dx, dx | int 0x10 | mov ah, 8 | mov bh, 0 | int 0x10 | show ax`,
    data: SHOW_CELLS,
    stdout: '4020 4020 1e41 1e42 1e41 1e41 0720 1e41 1e41 0720 1e41 1e41 0720 0720 2020 7020',
  },

  'pages, 40 columns and 50 rows': {
    code: `mov ax, 3 | int 0x10 | mov ax, 0x0501 | int 0x10 | mov ah, 0x0f | int 0x10 | show ax | shr bx, 8 | show bx, [0x44e]
      mov ax, 0x0958 | mov bx, 0x0117 | mov cx, 1 | int 0x10 | mov si, 0x1000 | call cells
      put 0x3d4, 12 | show_port 0x3d5
      mov ax, 1 | int 0x10 | mov ah, 0x0f | int 0x10 | show ax, [0x44c] | put 0x3d4, 1 | show_port 0x3d5
      mov ax, 3 | int 0x10 | mov ax, 0x1112 | mov bl, 0 | int 0x10 | show [0x484] | put 0x3d4, 9 | show_port 0x3d5
      mov ax, 0x1a00 | int 0x10 | mov ah, 0 | show ax, bx`,
    data: SHOW_CELLS,
    stdout: '5003 0001 1000 1758 0008 2801 0800 0027 0831 0047 001a 0008',
  },

  "a floppy's sectors, across tracks, and its errors": {
    code: `%macro disk 4
        mov ax, %1 | mov cx, %2 | mov dx, %3 | mov bx, %4 | int 0x13 | show_flag c | show ax
      %endmacro
      push 0x1000 | pop es
      disk 0x0204, 0x0011, 0, 0 | show [es:0], [es:3 * 512]
      disk 0x0204, 0x0011, 0x100, 0 | show [es:0], [es:3 * 512]
      disk 0x0201, 0x0013, 0, 0 | disk 0x0201, 0x5001, 0, 0 | disk 0x0201, 0, 0, 0 | disk 0x0200, 1, 0, 0
      disk 0x0202, 1, 0, 0xfe00 | disk 0x0201, 1, 0x80, 0
      mov word [es:0], 0xbeef | disk 0x0301, 0x4f12, 0x100, 0 | disk 0x0201, 0x4f12, 0x100, 0x200 | show [es:0x200]
      disk 0x4100, 0, 0, 0x55aa | disk 0x1500, 0, 0, 0 | disk 0x0800, 0, 0, 0 | show bx, cx, dx, [es:di + 3]
      int 0x11 | and ax, 0xf3 | show ax`,
    data: NUMBERED_SECTORS,
    stdout:
      '0000 0004 0010 0013 0000 0004 0022 0025 0001 0101 0001 0101 0001 0101 0001 0100 0001 0900 0001 0101 0000 0001 0000 0001 beef 0001 0100 0000 0100 0000 0000 0004 4f12 0101 1202 0023',
  },

  "a hard disk's geometry and packets": {
    drive: 'disk',
    code: `mov ah, 8 | mov dl, 0x80 | int 0x13 | show ax, cx, dx
      mov ax, 0x0201 | mov cx, 2 | mov dx, 0x0180 | mov bx, 0x600 | int 0x13 | show [0x600]
      mov ah, 0x41 | mov bx, 0x55aa | int 0x13 | shr ax, 8 | show ax, bx, cx
      mov ax, 0x4300 | mov si, packet | int 0x13 | show_flag c
      mov word [0x600], 0 | mov ah, 0x42 | int 0x13 | show [0x600], [packet + 2]
      mov word [packet + 8], 2880 | mov ah, 0x42 | int 0x13 | show_flag c
      mov si, 0x800 | mov word [si], 0x1a | mov ah, 0x48 | int 0x13 | show [si + 4], [si + 8], [si + 12], [si + 16], [si + 24]
      mov al, [0x475] | mov ah, 0 | show ax`,
    data: `packet: dw 16, 1, 0x600, 0, 2879, 0, 0, 0\n${NUMBERED_SECTORS}`,
    stdout: '0000 003f 0f01 0040 0030 aa55 0007 0000 0040 0001 0001 0002 0010 003f 0b40 0200 0001',
  },

  'ATA reads, writes and identifies': {
    drive: 'disk',
    code: `put 0x3f6, 2 | mov bx, 20 | mov cx, 0x2002 | call block
      %rep 2
        call ready | mov dx, 0x1f0 | mov di, 0x600 | mov cx, 128 | rep insd | show [0x7fe]
      %endrep
      call ready | mov bx, 100 | mov cx, 0x3001 | call block | call ready
      mov dx, 0x1f0 | mov si, 0x7c00 | mov cx, 256 | rep outsw | call ready
      put 0x1f6, 0x40 | put 0x1f2, 0, 1 | put 0x1f3, 0, 100 | put 0x1f4, 0, 0 | put 0x1f5, 0, 0 | put 0x1f7, 0x24
      call ready | mov dx, 0x1f0 | mov di, 0x600 | mov cx, 256 | rep insw | show [0x7fe]
      mov bx, 2880 | mov cx, 0x2001 | call block | call ready | show_port 0x1f1
      put 0x1f7, 0xec | call ready | mov dx, 0x1f0 | mov di, 0x600 | mov cx, 256 | rep insw
      show [0x602], [0x606], [0x60c], [0x600 + 120], [0x600 + 200]
      put 0x1f6, 0xf0 | show_port 0x1f7`,
    data: `${ATA}\n${NUMBERED_SECTORS}`,
    stdout: '0048 0014 0048 0015 0040 0048 0040 0048 aa55 0041 0004 0048 0002 0010 003f 0b40 0b40 0000',
  },

  'ATA raises IRQ 14 when a sector is ready': {
    drive: 'disk',
    code: `hook 0x76, has_read | put 0x21, 0xfb | put 0x3f6, 0 | mov bx, 30 | mov cx, 0x2001 | call block | sti | jmp $
      has_read: call ready | mov dx, 0x1f0 | in ax, dx | show ax`,
    data: `${ATA}\n${NUMBERED_SECTORS}`,
    stdout: '0048 001e',
  },

  'an empty PCI slot reads as ones': {
    code: `mov dx, 0xcf8 | mov eax, 0x8000f800 | out dx, eax | in eax, dx | show ax
      mov dx, 0xcfc | in eax, dx | show ax | shr eax, 16 | show ax`,
    stdout: 'f800 ffff ffff',
  },

  'int 14h sends on COM1': {
    code: "mov ax, 0xe3 | xor dx, dx | int 0x14 | mov ax, 0x100 + 'x' | int 0x14 | show ax",
    stdout: 'x6078',
  },
};

/** A flat Multiboot kernel. It prints a letter for each thing that it finds as the specification says. */
export const KERNEL = {
  source: `bits 32 | org 0x100000
    %macro check 3
      cmp %2, %3 | mov al, %1 | je %%good | mov al, '-'
      %%good: out dx, al
    %endmacro
    header: dd 0x1badb002, 0x10002, -(0x1badb002 + 0x10002), header, header, 0, 0x102000, start
    start: mov esp, 0x102000 | mov dx, 0x3f8 | check 'm', eax, 0x2badb002
      mov ecx, cr0 | and ecx, 0x80000001 | check 'p', ecx, 1
      pushfd | pop ecx | and ecx, 0x20200 | check 'i', ecx, 0
      mov ecx, [ebx] | and ecx, 0x245 | check 'f', ecx, 0x245 | check 'l', dword [ebx + 4], 639
      mov esi, [ebx + 16] | check 'c', dword [esi], 'prog'
      mov esi, [ebx + 48] | check 's', dword [esi], 20 | check 'r', dword [esi + 3 * 24 + 4], 0x100000
      mov al, 3 | out 0xf4, al`,
  exitCode: 7,
  stdout: 'mpiflcsr',
};

; A boot disk that checks the processor. It prints the address of each check that fails on port E9h, and then "done". ;
With QEMU defined, it leaves out what QEMU 7.2 does not model, and turns the machine off at the end. DE equ 0 DB_ equ 1
BP_ equ 3 OF equ 4 BR equ 5 UD equ 6 NM equ 7 DF equ 8 TS equ 10 NP equ 11 SS_ equ 12 GP equ 13 PF equ 14 MF equ 16 XM
equ 19 ; What the handlers note, and where they go on. VECTOR equ 0x600 CODE equ 0x604 FAULT_IP equ 0x608 RESUME equ
0x610 FAULT_CS equ 0x618 FAULT_FLAGS equ 0x61c HANDLER_SP equ 0x620 SCRATCH equ 0x700 %define noted(place) [gs:place]
%define address(label) (label - $$ + 0x7c00) %define nibble(label, index) (address(label) >> 4 * index & 15) %define
digit(label, index) ('0' + nibble(label, index) + (nibble(label, index) + 6) / 16 * ('a' - '9' - 1)) %macro print 1-*
%rep %0 mov al, %1 out 0xe9, al %rotate 1 %endrep %endmacro %macro require 1 %%at: j%+1 %%holds print digit(%%at, 3),
digit(%%at, 2), digit(%%at, 1), digit(%%at, 0), ' ' %%holds: %endmacro %macro expect 2 cmp %1, %2 require e %endmacro ;
The vector, the error code or 0, and an instruction that must raise it as a fault. %macro faults 3+ mov dword
noted(RESUME), %%after mov dword noted(VECTOR), -1 %%at: %3 %%after: expect dword noted(VECTOR), %1 expect dword
noted(CODE), %2 expect dword noted(FAULT_IP), %%at %endmacro ; The vector, and an instruction that must raise it once it
is complete. %macro traps 2+ mov dword noted(RESUME), %%after mov dword noted(VECTOR), -1 %2 %%after: expect dword
noted(VECTOR), %1 expect dword noted(FAULT_IP), %%after %endmacro %macro passes 1+ mov dword noted(RESUME), %%after mov
dword noted(VECTOR), -1 %1 %%after: expect dword noted(VECTOR), -1 %endmacro %macro done 0 print 'd', 'o', 'n', 'e'
%ifdef QEMU out 0xf4, al %endif cli hlt %endmacro ; A base, a limit, the access byte, and the four bits beside the
limit. %macro descriptor 4 dw (%2) & 0xffff, (%1) & 0xffff db ((%1) >> 16) & 0xff, %3, (%4) << 4 | (%2) >> 16, (%1) >>
24 %endmacro ; A selector, an offset, the access byte, and the count of parameters. %macro gate 4 dw (%2) & 0xffff, %1
db %4, %3 dw (%2) >> 16 %endmacro %macro set_bits 2 mov eax, %1 or eax, %2 mov %1, eax %endmacro %macro clear_bits 2 mov
eax, %1 and eax, ~(%2) mov %1, eax %endmacro bits 16 org 0x7c00 cli xor ax, ax mov ds, ax mov es, ax mov gs, ax mov ss,
ax mov sp, 0x7c00 cld mov si, packet mov ah, 0x42 int 0x13 jmp 0:loaded packet: dw 16, 64, 0x7e00, 0 dq 1 times 510 - ($
- $$) db 0 dw 0xaa55 loaded:

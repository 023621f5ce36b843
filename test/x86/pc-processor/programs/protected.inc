; Enters 32-bit protected mode, with a TSS and handlers that note each exception. A program adds its own ; descriptors
after `own_descriptors`, and ends them with `end_descriptors`. %include "checks.inc" KERNEL_CODE equ 0x08 KERNEL_DATA
equ 0x10 USER_CODE equ 0x1b USER_DATA equ 0x23 TASK equ 0x28 IDT equ 0x1000 TSS equ 0x2000 PORT_MAP equ TSS + 0x68
USER_STACK equ 0x5000 KERNEL_STACK equ 0x6000 TO_KERNEL equ 0x30 %define selector(label) (label - gdt) %macro
own_descriptors 0 align 8 gdt: dq 0 descriptor 0, 0xfffff, 0x9a, 0xc descriptor 0, 0xfffff, 0x92, 0xc descriptor 0,
0xfffff, 0xfa, 0xc descriptor 0, 0xfffff, 0xf2, 0xc descriptor TSS, 0x68 + 32, 0x89, 0 %endmacro %macro end_descriptors
0 gdtr: dw $ - gdt - 1 dd gdt %endmacro ; A vector, a selector, an offset and the access byte. %macro set_gate 4 mov
dword [IDT + 8 * (%1)], (%2) << 16 | (%3) mov dword [IDT + 8 * (%1) + 4], (%4) << 8 %endmacro %macro load 2 push dword
%2 pop %1 %endmacro %macro to_user 0-1 2 push dword USER_DATA push dword USER_STACK push dword %1 push dword USER_CODE
push dword %%there iretd %%there: load ds, USER_DATA load es, USER_DATA %endmacro %macro to_kernel 0 int TO_KERNEL
%endmacro cli lgdt [gdtr] set_bits cr0, 1 jmp KERNEL_CODE:wide bits 32 %assign vector 0 align 16 stubs: %rep 32 align 16
%if vector != DF && (vector < TS || vector > PF) push dword 0 %endif push dword vector jmp note %assign vector vector +
1 %endrep note: push gs load gs, USER_DATA mov noted(HANDLER_SP), esp push eax mov eax, [esp + 8] mov noted(VECTOR), eax
mov eax, [esp + 12] mov noted(CODE), eax mov eax, noted(RESUME) xchg eax, [esp + 16] mov noted(FAULT_IP), eax movzx eax,
word [esp + 20] mov noted(FAULT_CS), eax mov eax, [esp + 24] mov noted(FAULT_FLAGS), eax pop eax pop gs add esp, 8 iretd
back_in_kernel: pop eax mov esp, 0x7c00 load ds, KERNEL_DATA load es, KERNEL_DATA load gs, USER_DATA jmp eax wide: mov
ax, KERNEL_DATA mov ss, ax mov esp, 0x7c00 mov ds, ax mov es, ax load gs, USER_DATA xor eax, eax mov edi, IDT mov ecx,
0x2000 rep stosb mov eax, KERNEL_CODE << 16 | address(stubs) .gate: mov [IDT + 8 * ecx], eax mov dword [IDT + 8 * ecx +
4], 0x8e00 add eax, 16 inc ecx cmp ecx, 32 jb .gate set_gate TO_KERNEL, KERNEL_CODE, address(back_in_kernel), 0xee mov
word [SCRATCH], 8 * 0x40 - 1 mov dword [SCRATCH + 2], IDT lidt [SCRATCH] mov dword [TSS + 4], KERNEL_STACK mov dword
[TSS + 8], KERNEL_DATA mov word [TSS + 0x66], PORT_MAP - TSS mov edi, PORT_MAP mov al, 0xff mov ecx, 33 rep stosb btr
dword [PORT_MAP + 0xe0 / 8], 9 mov ax, TASK ltr ax mov al, 0xff out 0x21, al

; Long mode: high addresses, gates and their stacks, rings, compatibility mode, and system calls.
%include "checks.inc"

KERNEL_CODE equ 0x08
KERNEL_DATA equ 0x10
USER_CODE_32 equ 0x1b
USER_DATA equ 0x23
USER_CODE equ 0x2b
TASK equ 0x30
CALL_GATE equ 0x40
KERNEL_CODE_32 equ 0x50

IDT equ 0x1000
TSS equ 0x2000
OWN_STACK equ 0x4000
USER_STACK equ 0x5000
KERNEL_STACK equ 0x6000
PML4 equ 0x20000
POINTERS equ 0x21000
DIRECTORY equ 0x22000
TABLE equ 0x23000
OTHER_POINTERS equ 0x24000

TOP equ 0xffffffff80000000
HALF equ 0xffff800000000000

%define noted(place) [place]

%macro set_msr 2
        mov ecx, %1
        mov eax, (%2) & 0xffffffff
        mov edx, ((%2) >> 32) & 0xffffffff
        wrmsr
%endmacro

%macro expect_wide 2
        mov r15, %2
        expect %1, r15
%endmacro

%macro go_to 1
        mov rax, %1 + address(%%there)
        jmp rax
%%there:
%endmacro

        cli
        push 0x2000
        pop es
        xor di, di
        xor ax, ax
        mov cx, 0x5000
        rep stosb
        mov dword [es:0], POINTERS | 7
        mov dword [es:8], OTHER_POINTERS | 7
        mov dword [es:8 * 256], POINTERS | 7
        mov dword [es:8 * 511], POINTERS | 7
        mov dword [es:POINTERS - PML4], DIRECTORY | 7
        mov dword [es:POINTERS - PML4 + 8 * 510], DIRECTORY | 7
        mov dword [es:DIRECTORY - PML4], 0x87
        mov dword [es:DIRECTORY - PML4 + 8], TABLE | 7
        mov dword [es:TABLE - PML4], 0x50000 | 7
        mov dword [es:TABLE - PML4 + 8], 0x40000 | 7
        mov dword [es:TABLE - PML4 + 12], 0x80000000
        mov dword [es:OTHER_POINTERS - PML4], 0x87
        mov eax, PML4
        mov cr3, eax
        set_bits cr4, 0x220
        set_msr 0xc0000080, 0x900
        lgdt [gdtr]
        set_bits cr0, 0x80000001
        jmp KERNEL_CODE:wide

        bits 64
%assign vector 0
        align 16
stubs:
%rep 32
        align 16
  %if vector != DF && (vector < TS || vector > PF)
        push 0
  %endif
        push vector
        jmp note
  %assign vector vector + 1
%endrep

note:   mov [HANDLER_SP], rsp
        push rax
        mov eax, [rsp + 8]
        mov [VECTOR], eax
        mov eax, [rsp + 16]
        mov [CODE], eax
        mov eax, [RESUME]
        xchg rax, [rsp + 24]
        mov [FAULT_IP], rax
        movzx eax, word [rsp + 32]
        mov [FAULT_CS], eax
        pop rax
        add rsp, 16
        iretq

wide:   mov ax, KERNEL_DATA
        mov ss, ax
        mov ax, USER_DATA
        mov ds, ax
        mov es, ax
        mov rsp, 0x7c00
        xor eax, eax
        mov edi, IDT
        mov ecx, 0x2000
        rep stosb
        mov edi, IDT
        mov eax, KERNEL_CODE << 16 | address(stubs)
.gate:  mov [rdi], eax
        mov dword [rdi + 4], 0x80008e00
        mov dword [rdi + 8], -1
        add eax, 16
        add edi, 16
        cmp edi, IDT + 16 * 32
        jb .gate
        lidt [idtr]
        mov qword [TSS + 4], TOP + KERNEL_STACK
        mov qword [TSS + 0x2c], OWN_STACK
        mov word [TSS + 0x66], 0x68
        mov ax, TASK
        ltr ax
        mov ecx, 0xc0000080
        rdmsr
        expect eax, 0xd00

; Code and data at the three addresses of one memory.
        go_to TOP
        lea rbx, [rel $]
        sar rbx, 31
        expect rbx, -1
        mov rsi, HALF + address(whereabouts)
        call rsi
        expect_wide rbx, HALF + address(whereabouts)
        go_to HALF
        mov rsp, HALF + 0x7c00
        mov ecx, 100
.again: call whereabouts
        loop .again
        expect_wide rbx, HALF + address(whereabouts)
        mov qword [rel value], 77
        expect qword [value], 77
        expect qword [TOP + address(value)], 77
        mov rax, [qword HALF + address(value)]
        expect rax, 77
        mov rsi, 1 << 39
        expect qword [rsi + value], 77
        mov dword [RESUME], .low
.at:    ud2
.low:   expect_wide [FAULT_IP], HALF + address(.at)
        mov rsp, 0x7c00

; One low half, and two pages.
        mov rsi, 1 << 39 | 0x200000
        mov dword [rsi], 1
        mov dword [0x200000], 2
        expect dword [rsi], 1
        expect dword [0x50000], 2
        mov rdi, HALF + 0x200ffc
        mov rax, 0x8877665544332211
        stosq
        expect dword [0x40000], 0x88776655

; Faults
        mov rsi, 1 << 47
        faults GP, 0, mov al, [rsi]
        mov rsi, HALF + 0x202000
        faults PF, 2, mov [rsi], al
        mov rax, cr2
        expect rax, rsi
        mov dword [RESUME], .forbidden
        jmp 0x201000
.forbidden:
        expect dword [VECTOR], PF
        expect dword [CODE], 0x11
        faults UD, 0, syscall
        faults UD, 0, db 0x60
%ifndef QEMU
        mov rax, cr4
        and eax, ~0x20
        faults GP, 0, mov cr4, rax
        mov ecx, 0xc0000080
        xor eax, eax
        xor edx, edx
        faults GP, 0, wrmsr
%endif

; A handler's stack is aligned, or is one of its own.
        push rax
        faults UD, 0, ud2
        expect qword [HANDLER_SP], 0x7c00 - 16 - 56
        expect rsp, 0x7c00 - 8
        pop rax
        mov byte [IDT + 16 * DF + 4], 2
        mov rsp, 0x300000
        mov dword [RESUME], .survived
        push rax
.survived:
        mov rsp, 0x7c00
        expect dword [VECTOR], DF
        expect qword [HANDLER_SP], OWN_STACK - 56
        xor eax, eax
        passes mov ss, ax
        traps BP_, int3

; The bases of fs and gs
        set_msr 0xc0000100, HALF + address(value)
        set_msr 0xc0000101, 8
        set_msr 0xc0000102, TOP + address(value) - 8
        expect qword [fs:0], 77
        swapgs
        expect qword [gs:8], 77
        rdmsr
        expect eax, 8
        mov eax, 9
        mov cr8, rax
        mov rbx, cr8
%ifndef QEMU
        expect rbx, 9
%endif
        sidt [SCRATCH]
        expect_wide [SCRATCH + 2], HALF + IDT

; Compatibility mode
        push KERNEL_CODE_32
        push .narrow
        mov ax, KERNEL_DATA
        mov ss, ax
        retfq
        bits 32
.narrow:
        xor eax, eax
        inc eax
        expect eax, 1
        expect dword [0x200000], 2
        faults UD, 0, ud2
        expect dword [FAULT_CS], KERNEL_CODE_32
        jmp KERNEL_CODE:.wide
        bits 64
.wide:

; Ring 3
        set_msr 0xc0000080, 0xd01
        set_msr 0xc0000081, USER_CODE_32 << 48 | KERNEL_CODE << 32
        set_msr 0xc0000082, TOP + address(on_syscall)
        set_msr 0xc0000083, TOP + address(on_syscall_32)
        set_msr 0xc0000084, 0x400
        push USER_DATA
        push USER_STACK
        push 2
        push USER_CODE
        push .user
        iretq
.user:  faults GP, 0, swapgs
        expect_wide [HANDLER_SP], TOP + KERNEL_STACK - 56
        expect dword [FAULT_CS], USER_CODE
        faults GP, 0, sysret
        std
        syscall
after_syscall:
        pushfq
        cld
        pop rax
        test ah, 4
        require nz
        mov ax, cs
        expect ax, USER_CODE
        mov ax, ss
        expect ax, USER_DATA
        call far dword [gate_pointer]
        expect_wide rbx, TOP + KERNEL_STACK - 32
        expect rsp, USER_STACK
        push USER_CODE_32
        push .user_32
        retfq
        bits 32
.user_32:
        syscall
        mov ax, cs
        expect ax, USER_CODE_32
        mov ebx, -1
        syscall
        bits 64

on_syscall:
        expect rcx, after_syscall
        pushfq
        pop rax
        test ah, 4
        require z
        mov ax, ss
        expect ax, KERNEL_DATA
        o64 sysret

on_syscall_32:
        cmp ebx, -1
        je .last
        sysret
.last:  done

behind_gate:
        mov rbx, rsp
        retfq

whereabouts:
        lea rbx, [rel whereabouts]
        ret

        align 8
value:  dq 0
gate_pointer:
        dd 0
        dw CALL_GATE
idtr:   dw 16 * 32 - 1
        dq HALF + IDT
        align 8
gdt:    dq 0
        descriptor 0, 0, 0x9a, 2
        descriptor 0, 0xfffff, 0x92, 0xc
        descriptor 0, 0xfffff, 0xfa, 0xc
        descriptor 0, 0xfffff, 0xf2, 0xc
        descriptor 0, 0, 0xfa, 2
        descriptor TSS, 0x68 + 32, 0x89, 0
        dq HALF >> 32
        gate KERNEL_CODE, 0x80000000 + address(behind_gate), 0xec, 0
        dq TOP >> 32
        descriptor 0, 0xfffff, 0x9a, 0xc
gdtr:   dw $ - gdt - 1
        dd gdt

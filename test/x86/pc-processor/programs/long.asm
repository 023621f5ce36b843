; Long mode: high addresses, gates and their stacks, rings, compatibility mode, and system calls.
%include "long.mac"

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

whereabouts:
        lea rbx, [rel whereabouts]
        ret

        align 8
value:  dq 0
gate_pointer:
        dd 0
        dw CALL_GATE

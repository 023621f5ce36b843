; Task switches of every kind, and virtual-8086 mode.
%include "protected.mac"

OTHER equ 0x2200
NARROW equ 0x2400

%macro prepare_task 1
        mov dword [OTHER + 0x20], %1
        mov dword [OTHER + 0x24], 2
        mov dword [OTHER + 0x28], 0xaaaa
        mov dword [OTHER + 0x38], 0x4000
        mov dword [OTHER + 0x48], KERNEL_DATA
        mov dword [OTHER + 0x4c], KERNEL_CODE
        mov dword [OTHER + 0x50], KERNEL_DATA
        mov dword [OTHER + 0x54], KERNEL_DATA
        mov dword [OTHER + 0x5c], USER_DATA
%endmacro

%macro expect_nested 1
        pushfd
        test dword [esp], 0x4000
        lea esp, [esp + 4]
        require %1
%endmacro

; A call links the tasks, and iret goes back.
        prepare_task called
        mov eax, 0x1234
        stc
        call selector(other):0
after_call:
%ifndef QEMU
        require c
%endif
        expect eax, 0x1234
        expect_nested z
        expect byte [other + 5], 0x89
        expect dword [OTHER + 0x28], 0xbbbb
        expect dword [OTHER + 0x24], 0x46
        faults NM, 0, fld1
        clts

; A jump does not, and leaves the old task available.
        prepare_task jumped
        jmp selector(task_gate):0
        expect dword [OTHER + 0x20], jumped.end
        faults GP, TASK, jmp TASK:0
        faults TS, selector(too_small), call selector(too_small):0
        faults NP, selector(absent), call selector(absent):0

; An exception's task gets the error code, and a double fault needs no stack of the task that had it.
        prepare_task on_fault
        set_gate GP, selector(other), 0, 0x85
        mov ax, 0x400
        mov dword noted(RESUME), .resumed
.at:    mov fs, ax
.resumed:
        expect dword noted(CODE), 0x400
        expect dword noted(FAULT_IP), .at
        set_gate GP, KERNEL_CODE, address(stubs) + 16 * GP, 0x8e
        prepare_task on_fault
        set_gate DF, selector(other), 0, 0x85
        mov dword [TSS + 8], 0
        mov dword noted(RESUME), .survived
        to_user
.second:
        hlt
.survived:
        expect dword noted(CODE), 0
        expect dword noted(FAULT_IP), .second
        mov dword [TSS + 8], KERNEL_DATA
        to_kernel

; A bad segment faults in the new task.
%ifndef QEMU
        prepare_task bad_segment
        mov dword [OTHER + 0x58], selector(absent_data)
        mov dword noted(RESUME), bad_segment.resumed
        call selector(other):0
        expect dword noted(VECTOR), NP
        expect dword noted(CODE), selector(absent_data)
        expect dword noted(FAULT_IP), bad_segment
        mov dword [OTHER + 0x58], 0
%endif

; A TSS of the 286.
        mov word [NARROW + 0x0e], narrow_task
        mov word [NARROW + 0x10], 2
        mov word [NARROW + 0x12], 0x286
        mov word [NARROW + 0x1a], 0x4000
        mov word [NARROW + 0x24], selector(short_code)
        mov word [NARROW + 0x26], selector(short_data)
        mov word [NARROW + 0x28], selector(short_data)
        call selector(narrow):0
        expect word [SCRATCH], 0x286
        expect word [NARROW], TASK
        expect word [NARROW + 0x12], 0x287

%macro to_virtual 1
        push dword 0                        ; gs
        push dword 0x5678                   ; fs
        push dword 0x2000                   ; ds
        push dword 0x3000                   ; es
        push dword 0x400                    ; ss
        push dword 0x1000
        push dword 0x20002 | %1
        push dword 0
        push dword %%there
        iretd
        bits 16
%%there:
%endmacro

        set_gate 0x31, KERNEL_CODE, address(from_virtual), 0xee
        mov word [0x20010], 0x8086
        to_virtual 0
        expect word [0x10], 0x8086
        faults GP, 0, cli
        expect dword noted(HANDLER_SP), KERNEL_STACK - 48
        test dword noted(FAULT_FLAGS), 0x20000
        require nz
        expect word [0x10], 0x8086
        faults GP, 0, pushf
        faults GP, 0, popf
        faults GP, 0, iret
        faults GP, 0, int 0x31
        faults GP, 0, hlt
        faults GP, 0, in al, 0x80
        faults UD, 0, str ax
        call 0x7c0:far_virtual - 0x7c00
        expect bx, 0x7c0
        expect sp, 0x1000
        jmp leave_virtual

far_virtual:
        mov bx, cs
        retf

leave_virtual:
        mov dword noted(IDT + 8 * UD), KERNEL_CODE << 16 | address(.left)
        ud2
        bits 32
.left:  mov esp, 0x7c00
        mov ax, ds
        expect ax, 0
        load ds, KERNEL_DATA

        to_virtual 0x3000
        passes cli
        pushfd
        pop eax
        and eax, 0x23000
        expect eax, 0x3000
        push word 2
        popf
        passes sti
        cli
%ifndef QEMU
        faults GP, 0, in al, 0x80
        mov ebx, 0x10000
        faults GP, 0, mov al, [ebx]
%endif
        int 0x31
        bits 32
from_virtual:
        expect esp, KERNEL_STACK - 36
        expect word [esp + 12], 0x1000
        expect word [esp + 16], 0x400
        expect word [esp + 20], 0x3000
        expect word [esp + 24], 0x2000
        expect word [esp + 28], 0x5678
        done

called: expect eax, 0xaaaa
        expect esp, 0x4000
        expect_nested nz
        expect word [OTHER], TASK
        expect byte [gdt + TASK + 5], 0x8b
        expect byte [other + 5], 0x8b
        expect dword [TSS + 0x20], after_call
        str ax
        expect ax, selector(other)
        mov eax, 0xbbbb
        cmp eax, eax
        iretd

jumped: expect_nested z
        expect byte [gdt + TASK + 5], 0x89
        jmp TASK:0
.end:

on_fault:
        pop dword noted(CODE)
        expect esp, 0x4000
        mov eax, noted(RESUME)
        xchg eax, [TSS + 0x20]
        mov noted(FAULT_IP), eax
        iretd

bad_segment:
        hlt
.resumed:
        iretd

        bits 16
narrow_task:
        mov [SCRATCH], ax
        inc ax
        iret

        own_descriptors
other:  descriptor OTHER, 0x67, 0x89, 0
narrow: descriptor NARROW, 0x2b, 0x81, 0
too_small:
        descriptor OTHER, 0x66, 0x89, 0
absent: descriptor OTHER, 0x67, 0x09, 0
absent_data:
        descriptor 0, 0xfffff, 0x12, 0xc
task_gate:
        gate selector(other), 0, 0x85, 0
short_code:
        descriptor 0, 0xffff, 0x9a, 0
short_data:
        descriptor 0, 0xffff, 0x92, 0
        end_descriptors

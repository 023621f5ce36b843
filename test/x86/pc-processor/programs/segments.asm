; Protected mode: what each register accepts, limits and rights, the LDT, rings, call gates and ports.
%include "protected.mac"

%macro refuses 4
        mov ax, %4
        faults %1, %2, mov %3, ax
%endmacro

        refuses GP, 0x400, fs, 0x403
        refuses NP, selector(absent), fs, selector(absent)
        refuses SS_, selector(absent), ss, selector(absent)
        refuses GP, selector(hidden_code), fs, selector(hidden_code)
        refuses GP, KERNEL_DATA, fs, KERNEL_DATA | 3
        refuses GP, TASK, fs, TASK
        refuses GP, 0, ss, 0
        refuses GP, selector(read_only), ss, selector(read_only)
        refuses GP, USER_DATA & ~3, ss, USER_DATA
        xor eax, eax
        lldt ax
        refuses GP, 4, fs, 4
        push dword selector(absent)
        faults NP, selector(absent), pop fs
        expect esp, 0x7c00 - 4
        pop eax

; A load marks the descriptor, and keeps what it read.
        expect byte [small + 5], 0x92
        mov dword [SCRATCH], 0x12345678
        mov word [SCRATCH + 4], selector(small)
        lfs ebx, [SCRATCH]
        expect ebx, 0x12345678
        expect byte [small + 5], 0x93
        mov byte [small + 4], 0x55
        mov dword [fs:0xfc], 0xabcd
        expect dword [0x200fc], 0xabcd
        mov byte [small + 4], 2

%ifndef QEMU
        passes mov al, [fs:0xff]
        faults GP, 0, mov ax, [fs:0xff]
        faults GP, 0, mov [fs:0xfd], eax
        faults GP, 0, fld tword [fs:0xf8]
        faults GP, 0, fnsave [fs:0xfc]
        expect dword [0x200fc], 0xabcd
        load es, selector(small)
        mov edi, 0x10
        mov ecx, 0x100
        faults GP, 0, rep stosb
        expect edi, 0x100
        expect ecx, 0x10
        mov dx, 0x3ff
        faults GP, 0, insb
        load es, 0
        faults GP, 0, mov al, [es:0]
        load es, KERNEL_DATA
        load fs, selector(read_only)
        passes mov al, [fs:0]
        faults GP, 0, mov [fs:0], al
        mov word [SCRATCH], 1
        mov bx, 1
        passes arpl [fs:SCRATCH], bx
        inc ebx
        faults GP, 0, arpl [fs:SCRATCH], bx
        faults GP, 0, mov [cs:SCRATCH], al
        load fs, selector(downward)
        faults GP, 0, mov al, [fs:0xfff]
        passes mov al, [fs:0x1000]
        passes mov ax, [fs:0xfffe]
        faults GP, 0, mov eax, [fs:0xfffe]
        jmp selector(hidden_code):.hidden
.hidden:
        faults GP, 0, mov al, [cs:0]
        mov eax, 0x10000
        faults GP, 0, call eax
        expect esp, 0x7c00
        faults GP, 0, jmp 0x10000
        jmp KERNEL_CODE:.flat
.flat:
%endif
        faults GP, 0, jmp selector(hidden_code):0x10000
        faults GP, KERNEL_DATA, jmp KERNEL_DATA:0
        faults GP, USER_CODE & ~3, jmp USER_CODE:0
        faults GP, 0, call 0:0

; 16-bit code with a base, on a 16-bit stack.
        load ss, selector(short_stack)
        mov esp, 0x70004
        call selector(short_code):in_short_code - $$
        mov ebx, esp
        mov ax, KERNEL_DATA
        mov ss, ax
        mov esp, 0x7c00
        expect ebx, 0x70004
        expect cx, in_short_code.here - $$
        expect word [0x3fffa], in_short_code.here - $$

; What may be asked about a selector.
        mov bx, selector(small)
        lsl eax, ebx
        require z
        expect eax, 0xff
        lar eax, ebx
        and eax, 0xf0ff00
        expect eax, 0x409300
        verw bx
        require z
        mov bx, KERNEL_CODE
        lsl eax, ebx
        expect eax, -1
        verr bx
        require z
        verw bx
        require nz
        mov bx, selector(hidden_code)
        verr bx
        require nz
        mov bx, selector(call_gate)
        lar eax, ebx
        require z
        lsl eax, ebx
        require nz
        mov bx, KERNEL_DATA | 3
        lar eax, ebx
        require nz

; The tables' registers.
        mov ax, selector(local_table)
        lldt ax
        sldt bx
        expect bx, selector(local_table)
        load fs, 0xc
        mov dword [0x200fc], 0x1d7
        expect dword [fs:0xc], 0x1d7
        refuses GP, 0x14, fs, 0x14
        mov ax, KERNEL_DATA
        faults GP, KERNEL_DATA, lldt ax
        mov ax, TASK
        faults GP, TASK, ltr ax
        str bx
        expect bx, TASK
        sgdt [SCRATCH]
        expect dword [SCRATCH + 2], gdt
        sidt [SCRATCH]
        expect word [SCRATCH], 8 * 0x40 - 1
        xor eax, eax
        lmsw ax
        smsw ax
        expect al, 0x11
%ifndef QEMU
        mov eax, 0x80000000
        faults GP, 0, mov cr0, eax
%endif

; Gates of the IDT.
        faults GP, 8 * 0x40 + 2, int 0x40
        faults GP, 8 * 0x31 + 2, int 0x31
        set_gate 0x31, KERNEL_CODE, 0, 0x0e
        faults NP, 8 * 0x31 + 2, int 0x31
        set_gate 0x31, KERNEL_DATA, 0, 0x8e
        faults GP, KERNEL_DATA, int 0x31
        set_gate 0x31, KERNEL_CODE, address(short_handler), 0x87
        sti
        int 0x31
        cli
        expect ebx, 0x7c00 - 6
        test ch, 2
        require nz

; An exception on the way to a handler: handled in turn, or a double fault.
        and byte [IDT + 8 * UD + 5], 0x7f
%ifndef QEMU
        faults NP, 8 * UD + 3, ud2
%endif
        or byte [IDT + 8 * UD + 5], 0x80
        and byte [IDT + 8 * DE + 5], 0x7f
        xor ecx, ecx
        faults DF, 0, div ecx
        or byte [IDT + 8 * DE + 5], 0x80

; Unmasked floating-point exceptions.
        set_bits cr0, 0x20
        fninit
        mov word [SCRATCH], 0x37b
        fldcw [SCRATCH]
        fld1
        fldz
        fdivp
        faults MF, 0, fwait
        fninit
%ifndef QEMU
        mov word [SCRATCH], 0x37e
        fldcw [SCRATCH]
        passes fstp tword [SCRATCH]
        expect word [SCRATCH], 0x37e
        faults MF, 0, fwait
        fninit
        set_bits cr4, 0x200
        mov dword [SCRATCH], 0x1f00
        ldmxcsr [SCRATCH]
        xorps xmm0, xmm0
        faults UD, 0, divss xmm0, xmm0
        set_bits cr4, 0x400
        faults XM, 0, divss xmm0, xmm0
%endif

; Ring 3.
        load fs, KERNEL_DATA
        to_user
        mov ax, fs
        expect ax, 0
        faults GP, 0, hlt
        expect dword noted(FAULT_CS), USER_CODE
        expect dword noted(HANDLER_SP), KERNEL_STACK - 32
        faults GP, 0, cli
        faults GP, 0, sti
        faults GP, 0, mov eax, cr0
        faults GP, 0, mov dr0, eax
        faults GP, 0, lgdt [gdtr]
        faults GP, 0, invlpg [0]
        faults GP, 0, rdmsr
        faults GP, 0, in al, 0x80
        mov dx, COM1
        passes in al, dx
        faults GP, 0, in ax, dx
        mov dx, 0x3ff
        faults GP, 0, outsb
        faults GP, 8 * BP_ + 2, int3
        faults GP, KERNEL_CODE, call KERNEL_CODE:0
        faults GP, selector(kernel_gate), call selector(kernel_gate):0
        faults GP, KERNEL_CODE, jmp selector(call_gate):0
        refuses GP, KERNEL_DATA, ds, KERNEL_DATA
        push dword KERNEL_CODE
        push dword 0
        faults GP, KERNEL_CODE, retf
        add esp, 8
        push dword 0x3202
        popfd
        pushfd
        expect dword [esp], 2
        pop eax

        call selector(conforming):in_conforming_code
        expect ax, selector(conforming) | 3
        push dword 0x1111
        push dword 0x2222
        call selector(call_gate):0
        expect esp, USER_STACK
        expect eax, 0x1111
        expect ebx, KERNEL_STACK - 24
        expect ecx, USER_STACK - 8
%ifndef QEMU
        load ss, selector(user_stack) | 3
        mov esp, 0x1002
        faults SS_, 0, push eax
        expect esp, 0x1002
        mov esp, 0x1010
        faults SS_, 0, enter 16, 0
        passes enter 12, 0
%endif
        to_kernel

        to_user 0x3002
        passes in al, 0x80
        passes cli
        to_kernel

; sysenter and sysexit
        mov ecx, 0x174
        xor edx, edx
        xor eax, eax
        wrmsr
        faults GP, 0, sysenter
        mov eax, KERNEL_CODE
        wrmsr
        inc ecx
        mov eax, KERNEL_STACK
        wrmsr
        inc ecx
        mov eax, .entered
        wrmsr
        mov edx, .exited
        mov ecx, USER_STACK
        sysexit
.exited:
        mov ax, cs
        expect ax, USER_CODE
        mov ax, ss
        expect ax, USER_DATA
        expect esp, USER_STACK
        faults GP, 0, sysexit
        sysenter
.entered:
        mov ax, ss
        expect ax, KERNEL_DATA
        expect esp, KERNEL_STACK
        done

short_handler:
        mov ebx, esp
        pushfd
        pop ecx
        iretw

in_conforming_code:
        mov ax, cs
        retf

behind_gate:
        mov eax, [esp + 12]
        mov ebx, esp
        mov ecx, [esp + 16]
        retf 8

        bits 16
in_short_code:
        call .here
.here:  pop cx
        o32 retf

        own_descriptors
absent: descriptor 0, 0xfffff, 0x12, 0xc
small:  descriptor 0x20000, 0xff, 0x92, 4
read_only:
        descriptor 0, 0xfffff, 0x90, 0xc
downward:
        descriptor 0x20000, 0xfff, 0x96, 0
user_stack:
        descriptor 0x20000, 0xfff, 0xf6, 4
short_stack:
        descriptor 0x30000, 0xffff, 0x92, 0
hidden_code:
        descriptor 0, 0xffff, 0x98, 4
short_code:
        descriptor 0x7c00, 0xffff, 0x9a, 0
conforming:
        descriptor 0, 0xfffff, 0x9e, 0xc
call_gate:
        gate KERNEL_CODE, address(behind_gate), 0xec, 2
kernel_gate:
        gate KERNEL_CODE, address(behind_gate), 0x8c, 0
local_table:
        descriptor address(ldt), 15, 0x82, 0
        end_descriptors

ldt:    dq 0
        descriptor 0x200f0, 0xffff, 0x92, 4

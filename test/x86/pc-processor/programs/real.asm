; Real mode: wrapping, A20, unreal limits, the vector table, single steps, shadows and x87 images.
%include "checks.mac"

%macro handle 2
        mov dword [4 * %1], %2
%endmacro

%macro note_vector 1
        handle %1, %%stub
        jmp %%installed
%%stub: mov dword noted(VECTOR), %1
        jmp note
%%installed:
%endmacro

%macro set_trap_flag 0
        mov word noted(STEPS), STEPS + 2
        pushf
        or word [esp], 0x100
        popf
%endmacro

%macro clear_trap_flag 0
        push word 2
        popf
%endmacro

; The end of a list of the addresses at which steps or interrupts came, and then the list.
STEPS equ 0x800

        movzx esp, sp
        note_vector DE
        note_vector BP_
        note_vector OF
        note_vector BR
        note_vector UD
        note_vector NM
        xor cx, cx
        faults DE, 0, div cx
        faults UD, 0, ud2
        faults UD, 0, sldt ax
        faults UD, 0, arpl ax, bx
        faults UD, 0, lar ax, bx
        faults UD, 0, db 0x0f, 0x04, 0x10
        traps BP_, int3
        mov al, 0x7f
        inc al
        traps OF, into
        xor ax, ax
        passes into
        mov dword [SCRATCH], 0x00090005
        mov ax, 10
        faults BR, 0, bound ax, [SCRATCH]

; Offsets and sp wrap within their segment.
        push 0x2000
        pop es
        mov word [es:2], 0x1234
        mov bx, 0xfffe
        expect word [es:bx + 4], 0x1234
        mov di, 0xfff0
        mov cx, 0x18
        mov al, 0x5a
        rep stosb
        expect di, 8
        expect byte [es:7], 0x5a
        expect byte [es:0xffff], 0x5a
        mov ax, es
        mov ss, ax
        mov esp, 0x50000
        push word 0x4321
        expect esp, 0x5fffe
        expect word [es:0xfffe], 0x4321
        xor ax, ax
        mov ss, ax
        mov esp, 0x7c00

; Code sees offsets in its own segment.
        call 0x7c0:based - 0x7c00
        expect ax, here - 0x7c00
        expect bx, 0x7c0
        expect cx, 0x7777
        expect sp, 0x7c00
        mov byte [es:0xfffd], 0xeb          ; jmp short 0x0004
        mov byte [es:0xfffe], 0x05
        mov byte [es:4], 0xcb               ; retf
        xor ax, ax
        call 0x2000:0xfffd
        expect ax, 0

; One routine through many segments.
%ifndef SPACES
  %define SPACES 4
%endif
        mov dword [es:0x8000], 0xcbc88c     ; mov ax, cs; retf
        mov dword [SCRATCH], 0x20008000
.alias: call far [SCRATCH]
        expect ax, [SCRATCH + 2]
        add dword [SCRATCH], 0x10000 - 16
        cmp ax, 0x2000 + SPACES
        jb .alias

; A carry goes round a loop.
        mov dword [SCRATCH], -1
        mov dword [SCRATCH + 4], 0x1ffff
        mov bx, SCRATCH
        mov cx, 4
        stc
.carry: adc word [bx], 0
        lea bx, [bx + 2]
        dec cx
        jnz .carry
        expect dword [SCRATCH + 4], 0x20000

; A20
        push 0xffff
        pop fs
        mov byte [SCRATCH], 1
        mov byte [fs:SCRATCH + 16], 2
        expect byte [SCRATCH], 1
        xor al, al
        out 0x92, al
        expect byte [fs:SCRATCH + 16], 1
        mov word [fs:SCRATCH + 16], 0xcb40  ; inc ax, and retf
        expect byte [SCRATCH], 0x40
        xor ax, ax
        call 0xffff:SCRATCH + 16
        expect ax, 1
        mov al, 2
        out 0x92, al
        expect byte [fs:SCRATCH + 16], 2

; The ROM keeps its bytes.
        mov bl, [fs:0]
        not byte [fs:0]
        expect [fs:0], bl

; Limits stay as protected mode left them.
%ifndef QEMU
        note_vector GP
        mov ebx, 0x10000
        faults GP, 0, mov al, [ebx]
        passes mov al, [ebx - 1]
%endif
        lgdt [gdtr]
        set_bits cr0, 1
        mov bx, 8
        mov ds, bx
        clear_bits cr0, 1
        push 0x10
        pop ds
        mov ebx, 0x200000
        mov dword [ebx], 0xfeedface
        push 0
        pop ds
        expect dword [ebx + 0x100], 0xfeedface

; The vector table can move.
        mov dword [0x1000 + 4 * 0x60], moved
        lidt [moved_table]
        xor ax, ax
        int 0x60
        lidt [usual_table]
        expect ax, 0x60

; A step follows each instruction but the one that sets the flag, one that loads ss, and int.
        handle DB_, list_ip
        handle 0x61, only_return
        mov bx, ss
        mov di, SCRATCH
        mov cx, 2
        set_trap_flag
        nop
.s1:    mov ss, bx
        nop
.s2:    rep stosb
.s3:    int 0x61
        jmp .s4
        nop
.s4:    clear_trap_flag
.s5:    expect word [STEPS + 2], .s1
        expect word [STEPS + 4], .s2
        expect word [STEPS + 6], .s2
%ifndef QEMU
        expect word [STEPS + 8], .s3
        expect word [STEPS + 10], .s4
        expect word [STEPS + 12], .s5 - 1
        expect word [STEPS + 14], .s5
        expect word [STEPS], STEPS + 16
%endif
        mov eax, dr6
        test ah, 0x40
        require nz

; A request that waits is taken one instruction after sti, and at once after popf and iret.
        handle 8, tick
        call await_tick
        sti
        nop
.i1:    cli
        expect word [STEPS + 2], .i1
        call await_tick
        sti
        cli
        expect word [STEPS], STEPS + 2
        push word 0x202
        popf
.i2:    cli
        expect word [STEPS + 2], .i2
        call await_tick
        push word 0x202
        push cs
        push .i3
        iret
.i3:    cli
        expect word [STEPS + 2], .i3
        call await_tick
        sti
        hlt
.i4:    cli
        expect word [STEPS + 2], .i4

; Strings and ports
        mov dx, 0x3ff                       ; COM1's scratch register
        mov si, gdtr
        mov cx, 3
        rep outsb
        expect si, gdtr + 3
        mov di, 0x100
        mov cx, 2500
        rep insb
        expect cx, 0
        expect di, 0x100 + 2500
        expect byte [es:di - 1], address(gdt) & 0xff

; CR0 and CR4 decide who may use the floating-point units.
        fninit
        faults UD, 0, xorps xmm0, xmm0
        set_bits cr4, 0x200
        passes xorps xmm0, xmm0
        set_bits cr0, 8
        faults NM, 0, fld1
        faults NM, 0, paddb mm0, mm1
        faults NM, 0, xorps xmm0, xmm0
        faults NM, 0, fxsave [SCRATCH]
        passes fwait
        set_bits cr0, 2
        faults NM, 0, fwait
        clts
        passes fld1
        set_bits cr0, 4
        faults NM, 0, fld1
        faults UD, 0, paddb mm0, mm1
        faults UD, 0, xorps xmm0, xmm0
        clear_bits cr0, 6

%ifndef QEMU
; An image has the last instruction's linear address, with its top four bits above the opcode's place.
        mov dword [es:0], 0xcbe8d9          ; fld1, and retf
        call 0x1ff0:0x100
        fnstenv [SCRATCH]
        expect word [SCRATCH + 6], 0
        and word [SCRATCH + 8], 0xf000
        expect word [SCRATCH + 8], 0x2000
%endif
        done

based:  call here
here:   pop ax
        mov bx, cs
        mov cx, [cs:.word - 0x7c00]
        retf
.word:  dw 0x7777

moved:  mov ax, 0x60
only_return:
        iret

await_tick:
        mov word [STEPS], STEPS + 2
        mov al, 0x30                        ; once, after 256 clocks
        out 0x43, al
        mov al, 0
        out 0x40, al
        mov al, 1
        out 0x40, al
.look:  mov al, 0xe2                        ; has its output risen?
        out 0x43, al
        in al, 0x40
        test al, 0x80
        jz .look
        mov al, 0x0a
        out 0x20, al
.poll:  in al, 0x20
        test al, 1
        jz .poll
        ret

tick:   push ax
        mov al, 0x20
        out 0x20, al
        pop ax
list_ip:
        push bx
        mov bx, noted(STEPS)
        push word [esp + 2]
        pop word noted(bx)
        add word noted(STEPS), 2
        pop bx
        iret

note:   mov dword noted(CODE), 0
        mov dword noted(FAULT_IP), 0
        pop word noted(FAULT_IP)
        push word noted(RESUME)
        iret

gdt:    dq 0
        descriptor 0, 0xfffff, 0x92, 8
gdtr:   dw $ - gdt - 1
        dd gdt
moved_table:
        dw 0x3ff
        dd 0x1000
usual_table:
        dw 0x3ff
        dd 0

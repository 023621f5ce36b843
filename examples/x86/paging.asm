; Boots, enters protected mode, turns on paging, and counts timer ticks for a second.
;     hotblock run examples/x86/paging.asm

        org 0x7c00

CODE            equ 0x08
DATA            equ 0x10
IDT             equ 0x1000
PAGE_DIRECTORY  equ 0x2000
LOW_TABLE       equ 0x3000
HIGH_TABLE      equ 0x4000
WRITABLE        equ 3                   ; and present
SCREEN          equ 0xc0000000          ; where paging will show the text memory
TIMER           equ 0x20                ; the vector of IRQ 0
HZ              equ 100

        bits 16
        cli
        xor ax, ax
        mov ds, ax
        lgdt [gdt_pointer]
        mov eax, cr0
        or al, 1                        ; protection
        mov cr0, eax
        jmp CODE:protected

        bits 32
protected:
        mov ax, DATA
        mov ds, ax
        mov es, ax
        mov ss, ax
        mov esp, 0x7c00
        cld
        mov edi, IDT                    ; clear the four tables
        mov ecx, 4 * 1024
        xor eax, eax
        rep stosd

        mov edi, LOW_TABLE              ; the first MiB is mapped to itself
        mov eax, WRITABLE
.page:  stosd
        add eax, 0x1000
        cmp eax, 0x100000
        jb .page
        mov dword [HIGH_TABLE], 0xb8000 | WRITABLE
        mov dword [PAGE_DIRECTORY], LOW_TABLE | WRITABLE
        mov dword [PAGE_DIRECTORY + 4 * (SCREEN >> 22)], HIGH_TABLE | WRITABLE
        mov eax, PAGE_DIRECTORY
        mov cr3, eax
        mov eax, cr0
        bts eax, 31                     ; paging
        mov cr0, eax

        mov word [IDT + 8 * TIMER], tick
        mov dword [IDT + 8 * TIMER + 2], 0x8e00 << 16 | CODE    ; an interrupt gate
        lidt [idt_pointer]

        mov esi, set_up                 ; program the interrupt controller and the timer
        xor edx, edx
.port:  lodsb
        mov dl, al
        outsb
        cmp esi, set_up.end
        jb .port

        sti
.wait:  hlt
        call show
        cmp dword [ticks], HZ
        jb .wait
        cli

        mov esi, message                ; the same line on the serial port, for a pipe
        mov ecx, message.end - message
        mov dx, 0x3f8
        rep outsb
        hlt                             ; with interrupts off, this ends the run

tick:   push eax
        inc dword [ticks]
        mov al, 0x20                    ; end of interrupt
        out 0x20, al
        pop eax
        iretd

; Puts the count in the message, and the message on the screen.
show:   mov eax, [ticks]
        mov ebx, 10
        mov ecx, 3
.digit: xor edx, edx
        div ebx
        add dl, '0'
        mov [message.count + ecx - 1], dl
        loop .digit
        mov esi, message
        mov edi, SCREEN
        mov ecx, message.end - message - 1
        mov ah, 0x1e                    ; yellow on blue
.cell:  lodsb
        stosw
        loop .cell
        ret

DIVISOR equ 1193182 / HZ
set_up: db 0x20, 0x11, 0x21, TIMER, 0x21, 4, 0x21, 1    ; pairs of a port and a byte
        db 0x21, 0xfe                                   ; IRQ 0 alone
        db 0x43, 0x34, 0x40, DIVISOR & 0xff, 0x40, DIVISOR >> 8
.end:

message:
        db 'Paging is on. Timer ticks: '
.count: db '000', 10
.end:

ticks:  dd 0

        align 8
gdt:    dq 0, 0x00cf9a000000ffff, 0x00cf92000000ffff    ; flat code and data
gdt_pointer:
        dw $ - gdt - 1
        dd gdt
idt_pointer:
        dw 8 * (TIMER + 1) - 1
        dd IDT

        times 510 - ($ - $$) db 0
        dw 0xaa55

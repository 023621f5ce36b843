/* Boots from a hard disk, maps the first 16 MiB at 0 and at BASE with pages of 4 KiB, calls KERNEL(SCALE) at BASE,
 * and prints its result on COM1. */

#define BASE 0xc0000000
#define DIRECTORY 0x20000
#define TABLES 0x21000
#define TABLE_COUNT 4
#define COM1 0x3f8

        .section .boot, "ax"
        .code16
        .globl start
start:  xor %ax, %ax
        mov %ax, %ds
        mov $packet, %si
        mov $0x42, %ah
        int $0x13
        cli
        lgdt gdtr
        mov %cr0, %eax
        or $1, %al
        mov %eax, %cr0
        ljmp $8, $protected

        .code32
protected:
        mov $16, %eax
        mov %eax, %ds
        mov %eax, %es
        mov %eax, %ss
        cld
        xor %eax, %eax
        mov $DIRECTORY, %edi
        mov $1024, %ecx
        rep stosl
        mov $3, %eax
        mov $TABLE_COUNT * 1024, %ecx
1:      stosl
        add $4096, %eax
        loop 1b
        mov $TABLE_COUNT, %ecx
2:      imul $4096, %ecx, %eax
        add $TABLES - 4096 + 3, %eax
        mov %eax, DIRECTORY - 4(, %ecx, 4)
        mov %eax, DIRECTORY + 4 * (BASE >> 22) - 4(, %ecx, 4)
        loop 2b
        mov $DIRECTORY, %eax
        mov %eax, %cr3
        mov %cr0, %eax
        or $0x80010000, %eax
        mov %eax, %cr0

        mov $image_start, %edi
        mov $0x7e00, %esi
        mov $image_size, %ecx
        rep movsb
        xor %eax, %eax
        mov $zeros_size, %ecx
        rep stosb
        mov $BASE + 0x1000000, %esp
        push $SCALE
        call KERNEL

        mov %eax, %ebx
        mov $8, %ecx
        mov $COM1, %dx
3:      rol $4, %ebx
        mov %ebx, %eax
        and $15, %eax
        mov digits(%eax), %al
        out %al, %dx
        loop 3b
        mov $'\n', %al
        out %al, %dx
        /* Turns QEMU off. */
        mov $0x604, %dx
        mov $0x2000, %ax
        out %ax, %dx
        hlt

digits: .ascii "0123456789abcdef"
        .balign 8
gdt:    .quad 0, 0x00cf9a000000ffff, 0x00cf92000000ffff
gdtr:   .word gdtr - gdt - 1
        .long gdt
packet: .word 16, 32, 0x7e00, 0
        .quad 1
        .org 510
        .word 0xaa55

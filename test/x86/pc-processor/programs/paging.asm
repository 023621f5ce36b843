; Paging with two levels and with PAE.
%include "protected.mac"

DIRECTORY equ 0x20000
TABLE equ 0x21000
OTHER_TABLE equ 0x23000
POINTERS equ 0x24020
WIDE_DIRECTORY equ 0x25000
WIDE_TABLE equ 0x26000

; Pages A and B are neighbours, and their frames are not.
A equ 0x400000
B equ 0x401000
FRAME_A equ 0x50000
FRAME_B equ 0x40000

%macro map 2
        mov dword [TABLE + 4 * (((%1) >> 12) & 0x3ff)], %2
        invlpg [%1]
%endmacro

%macro page_faults 3+
        faults PF, %1, %3
        mov eax, cr2
        expect eax, %2
%endmacro

%macro use_tables 1
        mov eax, %1
        mov cr3, eax
%endmacro

        xor eax, eax
        mov edi, DIRECTORY
        mov ecx, 0x7000
        rep stosb
        mov dword [DIRECTORY], 0x87
        mov dword [DIRECTORY + 4], TABLE | 7
        mov dword [TABLE], FRAME_A | 7
        mov dword [TABLE + 4], FRAME_B | 7
        set_bits cr4, 0x210
        use_tables DIRECTORY
        set_bits cr0, 0x80000000

; Accessed and dirty bits, also after they are cleared.
        expect dword [DIRECTORY + 4], TABLE | 7
        mov eax, [A]
        expect dword [DIRECTORY + 4], TABLE | 0x27
        expect dword [TABLE], FRAME_A | 0x27
        mov [A], eax
        expect dword [DIRECTORY + 4], TABLE | 0x27
        expect dword [TABLE], FRAME_A | 0x67
        map A, FRAME_A | 7
        mov [A], eax
        expect dword [TABLE], FRAME_A | 0x67

; Data across the two pages.
        mov dword [B - 1], 0x44332211
        expect byte [FRAME_A + 0xfff], 0x11
        expect word [FRAME_B], 0x3322
        expect dword [B - 1], 0x44332211
        mov byte [FRAME_B], 0x80
        movsx eax, word [B - 1]
        expect eax, 0xffff8011
        movups xmm0, [gdt + 8]
        movups [B - 8], xmm0
        expect dword [FRAME_B], 0xffff
        movups xmm1, [B - 8]
        pcmpeqb xmm0, xmm1
        pmovmskb eax, xmm0
        expect eax, 0xffff
        mov esi, 0x7c00
        mov edi, B - 0x101
        mov ecx, 0x80
        rep movsd
        expect word [FRAME_B + 0xfd], 0xaa55

; Code across them, which sees a change through another address.
        mov byte [B - 2], 0xb8              ; mov eax, 0x04030201
        mov dword [B - 1], 0x04030201
        mov byte [B + 3], 0xc3
        call B - 2
        expect eax, 0x04030201
        mov byte [FRAME_B + 2], 9
        call B - 2
        expect eax, 0x09030201
        map B, FRAME_B | 7
        call B - 2
        expect dword [TABLE + 4], FRAME_B | 0x27

; A fault in the second page changes nothing in the first.
        map B, 0
        page_faults 2, B, mov dword [B - 1], 0
        expect byte [B - 1], 1
        page_faults 0, B, mov eax, [B - 2]
        page_faults 0, 0x800000, mov eax, [0x800000]
        mov dword noted(RESUME), .fetched
        jmp B - 2
.fetched:
        expect dword noted(VECTOR), PF
        expect dword noted(FAULT_IP), B - 2
        mov eax, cr2
        expect eax, B
        mov edi, B - 0x20
        mov ecx, 0x30
        page_faults 2, B, rep stosb
        expect ecx, 0x10

; Rights.
        map A, FRAME_A | 1
        passes mov [A], eax
        set_bits cr0, 0x10000
        page_faults 3, A, mov [A], eax
        map B, FRAME_B | 5
        to_user
        faults PF, 5, mov eax, [A]
        passes mov eax, [B]
        faults PF, 7, mov [B], eax
        faults PF, 6, mov [0x800000], eax
        mov dword noted(RESUME), .refused
        jmp A
.refused:
        expect dword noted(CODE), 5
        to_kernel

; Address spaces have other code at one address.
%ifndef SPACES
  %define SPACES 4
%endif
        mov dword [FRAME_A], 0xc340         ; inc eax
        mov dword [FRAME_B], 0xc348         ; dec eax
        mov dword [OTHER_TABLE], FRAME_B | 1
        mov ebx, 0x100000
        xor esi, esi
.space: mov dword [ebx], 0x87
        mov dword [ebx + 4], TABLE | 7
        test ebx, 0x3000
        jnz .enter
        mov dword [ebx + 4], OTHER_TABLE | 7
.enter: mov cr3, ebx
        mov eax, esi
        call A
        mov esi, eax
        add ebx, 0x1000
        cmp ebx, 0x100000 + SPACES * 0x1000
        jb .space
        expect esi, SPACES / 2
        use_tables DIRECTORY

; Large pages, and addresses at which there is nothing.
        mov dword [DIRECTORY + 8], 0x83
        expect word [0x807dfe], 0xaa55
        expect dword [DIRECTORY + 8], 0xa3
        mov dword [DIRECTORY + 12], 0x80000083
        passes mov dword [0xc00000], 0
%ifndef QEMU
        expect dword [0xc00000], -1
        mov dword [DIRECTORY + 16], 0x200083
        page_faults 9, 0x1000000, mov eax, [0x1000000]
%endif

; PAE, with its no-execute bit.
        clear_bits cr0, 0x80000000
        mov dword [POINTERS], WIDE_DIRECTORY | 1
        mov dword [POINTERS + 24], WIDE_DIRECTORY | 1
        mov dword [WIDE_DIRECTORY], 0x87
        mov dword [WIDE_DIRECTORY + 16], WIDE_TABLE | 7
        mov dword [WIDE_TABLE], FRAME_A | 7
        mov dword [WIDE_TABLE + 8], FRAME_B | 7
        mov dword [WIDE_TABLE + 12], 0x80000000
        set_bits cr4, 0x20
        use_tables POINTERS
        set_bits cr0, 0x80000000
        expect word [0xc0007dfe], 0xaa55
        expect dword [A], 0xc340
        mov byte [A + 8], 1
        expect dword [WIDE_TABLE], FRAME_A | 0x67
        page_faults 0, 0x40000000, mov eax, [0x40000000]
%ifndef QEMU
        page_faults 9, B, mov eax, [B]
%endif
        mov ecx, 0xc0000080
        rdmsr
        or eax, 0x800
        wrmsr
        use_tables POINTERS
        expect dword [B], 0xc348
        mov dword noted(RESUME), .forbidden
        jmp B
.forbidden:
        expect dword noted(CODE), 0x11
        expect dword noted(FAULT_IP), B
        done

        own_descriptors
        end_descriptors

; A boot sector for the PC. The arrow keys paint, the space bar
; changes the colour, and Escape ends it.

        bits    16
        org     0x7c00

ROW     equ     80 * 2          ; a cell is a character and its colours

start:  xor     ax, ax
        mov     ds, ax
        mov     ax, 0x0003      ; clear the screen
        int     0x10
        mov     ah, 0x01        ; hide the cursor
        mov     cx, 0x2000
        int     0x10
        mov     ax, 0xb800
        mov     es, ax

        cld
        xor     di, di
        mov     ax, 0x1f20      ; white on blue
        mov     cx, 80
        rep stosw
        mov     si, title
        mov     di, 2
.title: lodsb
        stosw
        test    al, al
        jnz     .title

        mov     di, 12 * ROW + 80
        mov     bl, 10
paint:  mov     al, 0xdb        ; a full block
        mov     ah, bl
        mov     [es:di], ax
        mov     [es:di + 2], ax

        xor     ah, ah          ; wait for a key
        int     0x16
        cmp     al, 27
        je      stop
        cmp     al, ' '
        jne     move
        inc     bl
        and     bl, 7
        or      bl, 8
        jmp     paint

move:   mov     si, arrows
.find:  cmp     ah, [si]
        je      .found
        add     si, 3
        cmp     si, title
        jb      .find
        jmp     paint
.found: mov     ax, [si + 1]
        add     ax, di
        cmp     ax, ROW
        jl      paint
        cmp     ax, 25 * ROW
        jge     paint
        mov     di, ax
        jmp     paint

stop:   cli
        hlt

%macro  arrow 2                 ; a scan code, and how far it moves
        db      %1
        dw      %2
%endmacro
arrows: arrow   0x48, -ROW
        arrow   0x50, ROW
        arrow   0x4b, -4
        arrow   0x4d, 4
title:  db      'Arrow keys paint. Space changes the colour. Escape ends.', 0

        times   510 - ($ - $$) db 0
        dw      0xaa55

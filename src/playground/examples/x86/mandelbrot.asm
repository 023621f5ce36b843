; Draws the Mandelbrot set with SSE2, and follows each point for
; far longer than it needs to. Watch the Translation tab.

COLUMNS equ     72
ROWS    equ     21
DEPTH   equ     500000

        section .text
        global  _start
_start: movsd   xmm1, [top]     ; c is xmm0 + xmm1 i
        mov     r12d, ROWS
row:    movsd   xmm0, [left]
        xor     ebx, ebx
column: call    escape
        mov     dl, '#'
        cmp     eax, DEPTH
        je      .plot
        bsr     eax, eax
        and     eax, 7
        mov     dl, [shades + rax]
.plot:  mov     [line + rbx], dl
        addsd   xmm0, [across]
        inc     ebx
        cmp     ebx, COLUMNS
        jb      column

        mov     eax, 1          ; write
        mov     edi, 1
        mov     esi, line
        mov     edx, COLUMNS + 1
        syscall
        addsd   xmm1, [down]
        dec     r12d
        jnz     row
        mov     eax, 60         ; exit
        xor     edi, edi
        syscall

; Counts in eax the rounds of z = z * z + c until z escapes.
escape: xorpd   xmm2, xmm2      ; z is xmm2 + xmm3 i
        xorpd   xmm3, xmm3
        xor     eax, eax
.round: movapd  xmm4, xmm3
        mulsd   xmm4, xmm4
        mulsd   xmm3, xmm2
        addsd   xmm3, xmm3
        addsd   xmm3, xmm1
        mulsd   xmm2, xmm2
        movapd  xmm5, xmm2
        addsd   xmm5, xmm4
        subsd   xmm2, xmm4
        addsd   xmm2, xmm0
        inc     eax
        ucomisd xmm5, [four]
        ja      .out
        cmp     eax, DEPTH
        jb      .round
.out:   ret

        section .data
left:   dq      -2.1
top:    dq      -1.1001
across: dq      0.04
down:   dq      0.11
four:   dq      4.0
shades: db      '  .:-=+*'
line:   times COLUMNS db ' '
        db      10

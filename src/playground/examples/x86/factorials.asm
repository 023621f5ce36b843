; Prints the factorials that fit 64 bits. For Linux, in NASM's syntax.
; Click beside a line's number for a breakpoint, then Run.

        section .text
        global  _start
_start: mov     r12, 1          ; n
        mov     r13, 1          ; its factorial
.next:  imul    r13, r12
        jo      .done
        mov     rax, r13
        call    print
        inc     r12
        jmp     .next
.done:  mov     eax, 60         ; exit
        xor     edi, edi
        syscall

; Prints rax in decimal, on a line of its own.
print:  mov     rsi, newline
        mov     ecx, 10
.digit: xor     edx, edx
        div     rcx
        add     dl, '0'
        dec     rsi
        mov     [rsi], dl
        test    rax, rax
        jnz     .digit
        mov     rdx, newline + 1
        sub     rdx, rsi
        mov     eax, 1          ; write
        mov     edi, 1          ; to standard output
        syscall
        ret

        section .data
digits: times 20 db ' '
newline:
        db      10

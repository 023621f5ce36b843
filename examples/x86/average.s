# Reads numbers until the input ends, and prints their average. GAS, 64-bit, with the C library.

        .section .rodata
number: .string "%lf"
report: .string "%d numbers, average %.2f\n"
none:   .string "no numbers"

        .text
        .globl  main
main:   push    %rbx
        sub     $16, %rsp               # the number at (%rsp), and the sum at 8(%rsp)
        movq    $0, 8(%rsp)
        xor     %ebx, %ebx              # the count

next:   lea     number(%rip), %rdi
        mov     %rsp, %rsi
        xor     %eax, %eax
        call    scanf
        cmp     $1, %eax
        jne     done
        movsd   (%rsp), %xmm0
        addsd   8(%rsp), %xmm0
        movsd   %xmm0, 8(%rsp)
        inc     %ebx
        jmp     next

done:   test    %ebx, %ebx
        jz      empty
        movsd   8(%rsp), %xmm0
        cvtsi2sd %ebx, %xmm1
        divsd   %xmm1, %xmm0
        lea     report(%rip), %rdi
        mov     %ebx, %esi
        mov     $1, %eax                # one argument is in a vector register
        call    printf
        jmp     finish

empty:  lea     none(%rip), %rdi
        call    puts

finish: xor     %eax, %eax
        add     $16, %rsp
        pop     %rbx
        ret

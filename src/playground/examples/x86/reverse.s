# Reads a line, and prints it backwards. For Linux, in GNU syntax.

        .text
        .globl  _start
_start: mov     $prompt, %esi
        mov     $prompt_end - prompt, %edx
        call    write
        xor     %eax, %eax              # read
        xor     %edi, %edi
        mov     $line, %esi
        mov     $256, %edx
        syscall
        mov     %eax, %edx

        mov     %rsi, %rdi              # the first character
        lea     -2(%rsi,%rdx), %rcx     # the last before the newline
swap:   cmp     %rcx, %rdi
        jae     done
        mov     (%rdi), %al
        xchg    %al, (%rcx)
        mov     %al, (%rdi)
        inc     %rdi
        dec     %rcx
        jmp     swap

done:   call    write
        mov     $60, %eax               # exit
        xor     %edi, %edi
        syscall

# Prints the %rdx bytes at %rsi.
write:  mov     $1, %eax
        mov     $1, %edi
        syscall
        ret

        .data
prompt: .ascii  "Type a line: "
prompt_end:
line:   .space  256

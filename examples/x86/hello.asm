; Greets, with two Linux system calls.

%macro system_call 1
        mov     eax, %1
        syscall
%endmacro

WRITE   equ     1
EXIT    equ     60
STDOUT  equ     1

section .rodata
message: db     "Hello, world!", 10
.length equ     $ - message

section .text
global _start
_start: mov     edi, STDOUT
        lea     rsi, [rel message]
        mov     edx, message.length
        system_call WRITE
        xor     edi, edi
        system_call EXIT

# The smallest complete program.
        .data
text:   .asciiz "Hello, world!\n"

        .text
        .globl  main
main:   la      $a0, text
        li      $v0, 4                  # print a string
        syscall
        li      $v0, 10                 # exit
        syscall

# A guessing game. Type your guesses under the console.

        .data
intro:  .asciiz "I have a number from 1 to 100.\n"
prompt: .asciiz "Your guess? "
higher: .asciiz "Higher.\n"
lower:  .asciiz "Lower.\n"
right:  .asciiz "That is it!\n"

        .text
        .globl  main
main:   li      $a0, 0
        li      $a1, 100
        li      $v0, 42         # a random number below $a1
        syscall
        addi    $s0, $a0, 1     # to cheat, pause and look at $s0
        la      $a0, intro

ask:    li      $v0, 4
        syscall
        la      $a0, prompt
        syscall
        li      $v0, 5          # read an integer
        syscall
        la      $a0, higher
        blt     $v0, $s0, ask
        la      $a0, lower
        bgt     $v0, $s0, ask

        la      $a0, right
        li      $v0, 4
        syscall
        li      $v0, 10
        syscall

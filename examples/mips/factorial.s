# Reads n, and prints n! by recursion. Above 12, the result does not fit a word and mulo says so.
        .data
prompt: .asciiz "n? "

        .text
        .globl  main
main:   la      $a0, prompt
        li      $v0, 4
        syscall
        li      $v0, 5                  # read an integer
        syscall
        move    $a0, $v0
        jal     factorial
        move    $a0, $v0
        li      $v0, 1                  # print an integer
        syscall
        li      $a0, '\n'
        li      $v0, 11                 # print a character
        syscall
        li      $v0, 10
        syscall

factorial:
        li      $v0, 1
        ble     $a0, 1, done
        addi    $sp, $sp, -8
        sw      $ra, 0($sp)
        sw      $a0, 4($sp)
        addi    $a0, $a0, -1
        jal     factorial
        lw      $a0, 4($sp)
        mulo    $v0, $v0, $a0
        lw      $ra, 0($sp)
        addi    $sp, $sp, 8
done:   jr      $ra

# Prints the first Fibonacci numbers, by recursion.
# Click beside a line's number for a breakpoint, then Run.

        .text
        .globl  main
main:   li      $s0, 1
next:   move    $a0, $s0
        jal     fib
        move    $a0, $v0
        li      $v0, 1          # print an integer
        syscall
        la      $a0, space
        li      $v0, 4          # print a string
        syscall
        addi    $s0, $s0, 1
        ble     $s0, 15, next
        li      $v0, 10         # exit
        syscall

# Takes n in $a0, and gives the nth number in $v0.
fib:    move    $v0, $a0
        blt     $a0, 2, done
        addi    $sp, $sp, -12
        sw      $ra, 0($sp)
        sw      $a0, 4($sp)
        addi    $a0, $a0, -1
        jal     fib
        sw      $v0, 8($sp)
        lw      $a0, 4($sp)
        addi    $a0, $a0, -2
        jal     fib
        lw      $t0, 8($sp)
        add     $v0, $v0, $t0
        lw      $ra, 0($sp)
        addi    $sp, $sp, 12
done:   jr      $ra

        .data
space:  .asciiz " "

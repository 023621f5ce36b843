# This should add up a list, and print 60. It faults instead.
# Run it, and then step back to see where $t0 went wrong.

        .data
third:  .word   30, 0           # a value, and the next node
second: .word   20, third
first:  .word   10, second

        .text
        .globl  main
main:   la      $t0, first
        li      $a0, 0
visit:  lw      $t1, 0($t0)
        add     $a0, $a0, $t1
        lw      $t0, 4($t0)
        bnez    $t1, visit

        li      $v0, 1
        syscall
        li      $v0, 10
        syscall

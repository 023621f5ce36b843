# Counts the primes below a million with the sieve of Eratosthenes, a hundred times over.
        .eqv    LIMIT 1000000

        .data
report: .asciiz " primes below a million\n"

        .text
        .globl  main
main:   li      $s1, LIMIT
        move    $a0, $s1
        li      $v0, 9                  # a byte for each number
        syscall
        move    $s0, $v0
        li      $s2, 100                # the round, which is also its mark for "composite"

round:  li      $a0, 0
        li      $t0, 2
test:   addu    $t1, $s0, $t0
        lbu     $t2, 0($t1)
        beq     $t2, $s2, next
        addiu   $a0, $a0, 1
        addu    $t3, $t0, $t0
        bge     $t3, $s1, next
mark:   addu    $t1, $s0, $t3
        sb      $s2, 0($t1)
        addu    $t3, $t3, $t0
        blt     $t3, $s1, mark
next:   addiu   $t0, $t0, 1
        blt     $t0, $s1, test
        addiu   $s2, $s2, -1
        bnez    $s2, round

        li      $v0, 1
        syscall
        la      $a0, report
        li      $v0, 4
        syscall
        li      $v0, 10
        syscall

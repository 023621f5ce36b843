# An exception handler of the program's own: it prints the cause and the place, and skips the instruction.
        .text
        .globl  main
main:   li      $t0, 0x7fffffff
        addi    $t0, $t0, 1             # 12: overflow
        lw      $t1, 1($sp)             # 4: an unaligned load
        teq     $t0, $t0                # 13: a trap
        li      $v0, 10
        syscall

        .kdata
saved:  .word   0, 0
what:   .asciiz "exception "
where:  .asciiz " at "

        .ktext  0x80000180
        .set    noat
        move    $k1, $at                # la and sw of a label use $at
        .set    at
        sw      $v0, saved
        sw      $a0, saved+4

        la      $a0, what
        li      $v0, 4
        syscall
        mfc0    $a0, $13                # Cause has the code in bits 6 to 2
        srl     $a0, $a0, 2
        andi    $a0, $a0, 31
        li      $v0, 1
        syscall
        la      $a0, where
        li      $v0, 4
        syscall
        mfc0    $a0, $14                # EPC
        li      $v0, 34                 # print in hexadecimal
        syscall
        addiu   $a0, $a0, 4
        mtc0    $a0, $14
        li      $a0, '\n'
        li      $v0, 11
        syscall

        lw      $v0, saved
        lw      $a0, saved+4
        .set    noat
        move    $at, $k1
        .set    at
        eret

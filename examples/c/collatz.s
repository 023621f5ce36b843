# For host.c: prints the start below 10,000 whose Collatz sequence is the longest.
#   hotblock asm --option trapHandler=false collatz.s -o collatz.bin
        .text
__start:
        li      $s0, 1                  # the start
        li      $s1, 0                  # the most steps so far
start:  move    $t0, $s0
        li      $t1, 0
step:   beq     $t0, 1, done
        addiu   $t1, $t1, 1
        andi    $t2, $t0, 1
        bnez    $t2, odd
        srl     $t0, $t0, 1
        b       step
odd:    sll     $t2, $t0, 1
        addu    $t0, $t0, $t2
        addiu   $t0, $t0, 1
        b       step
done:   ble     $t1, $s1, next
        move    $s1, $t1
        move    $s2, $s0
next:   addiu   $s0, $s0, 1
        blt     $s0, 10000, start

        move    $a0, $s2
        li      $v0, 1                  # print an integer
        syscall
        li      $a0, '\n'
        li      $v0, 11                 # print a character
        syscall
        li      $a0, 0
        li      $v0, 17                 # exit
        syscall

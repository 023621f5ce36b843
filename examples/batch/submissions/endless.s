# Should print 1 + 2 + ... + n, but never ends if n is 0.
main:   li    $v0, 5
        syscall
        li    $a0, 0
        li    $t0, 0
next:   sltu  $t1, $t0, $v0
        addu  $t0, $t0, $t1
        addu  $a0, $a0, $t0
        beqz  $t0, next
        bne   $t0, $v0, next
        li    $v0, 1
        syscall
        jr    $ra

# Should print 1 + 2 + ... + n, but computes n (n - 1) / 2.
main:   li    $v0, 5
        syscall
        addiu $a0, $v0, -1
        mul   $a0, $a0, $v0
        srl   $a0, $a0, 1
        li    $v0, 1
        syscall
        jr    $ra

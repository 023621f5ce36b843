# Reads n, and prints 1 + 2 + ... + n.
main:   li    $v0, 5
        syscall
        li    $a0, 0
next:   beqz  $v0, done
        addu  $a0, $a0, $v0
        addiu $v0, $v0, -1
        j     next
done:   li    $v0, 1
        syscall
        li    $a0, '\n'
        li    $v0, 11
        syscall
        jr    $ra

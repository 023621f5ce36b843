# Counts the ways to place n queens so that none attacks another.
# It takes billions of instructions: watch the Translation tab.
        .eqv    LARGEST 15

        .text
        .globl  main
main:   li      $s0, 4          # n
board:  li      $s1, 1
        sllv    $s1, $s1, $s0
        addiu   $s1, $s1, -1    # a bit for each column
        li      $s2, 0          # the solutions
        li      $a0, 0
        li      $a1, 0
        li      $a2, 0
        jal     place

        move    $a0, $s0
        li      $v0, 1
        syscall
        la      $a0, queens
        li      $v0, 4
        syscall
        move    $a0, $s2
        li      $v0, 1
        syscall
        li      $a0, '\n'
        li      $v0, 11
        syscall
        addiu   $s0, $s0, 1
        ble     $s0, LARGEST, board
        li      $v0, 10
        syscall

# Fills the next row. $a0 has the columns that are taken,
# and $a1 and $a2 the squares that diagonals attack.
place:  bne     $a0, $s1, search
        addiu   $s2, $s2, 1
        jr      $ra
search: addiu   $sp, $sp, -20
        sw      $ra, 0($sp)
        sw      $a0, 4($sp)
        sw      $a1, 8($sp)
        sw      $a2, 12($sp)
        or      $t0, $a1, $a2
        nor     $t0, $t0, $a0
        and     $t0, $t0, $s1   # the free squares
try:    beqz    $t0, back
        negu    $t1, $t0
        and     $t1, $t1, $t0   # the lowest of them
        xor     $t0, $t0, $t1
        sw      $t0, 16($sp)
        lw      $a0, 4($sp)
        lw      $a1, 8($sp)
        lw      $a2, 12($sp)
        or      $a0, $a0, $t1
        or      $a1, $a1, $t1
        sll     $a1, $a1, 1
        or      $a2, $a2, $t1
        srl     $a2, $a2, 1
        jal     place
        lw      $t0, 16($sp)
        b       try
back:   lw      $ra, 0($sp)
        addiu   $sp, $sp, 20
        jr      $ra

        .data
queens: .asciiz " queens: "

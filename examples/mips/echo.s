# Echoes one line in capitals through the mapped console: keys come by interrupt, and the display is polled.
# Run it with --option mappedIo=true.
        .text
        .globl  main
main:   lui     $s0, 0xffff
        li      $t0, 2
        sw      $t0, 0($s0)             # let the receiver interrupt
        mfc0    $t0, $12
        ori     $t0, $t0, 0x801         # unmask it in Status, and enable interrupts
        mtc0    $t0, $12

idle:   beqz    $s1, idle               # the handler leaves each key in $s1
        move    $t0, $s1
        li      $s1, 0
        blt     $t0, 'a', busy
        bgt     $t0, 'z', busy
        addi    $t0, $t0, -32
busy:   lw      $t1, 8($s0)
        andi    $t1, $t1, 1
        beqz    $t1, busy
        sw      $t0, 12($s0)
        bne     $t0, '\n', idle
        jr      $ra

        .ktext  0x80000180
        lw      $s1, 4($s0)             # reading the key clears the interrupt
        eret

# For MARS: macros, .eqv and the random generator. Run it with --option dialect=mars.
        .eqv    SIDES 6
        .eqv    THROWS 10

        .macro  service (%number)
        li      $v0, %number
        syscall
        .end_macro

        .macro  say (%text)
        .data
text:   .asciiz %text                   # each use of the macro has a label of its own
        .text
        la      $a0, text
        service (4)
        .end_macro

        .text
        li      $a0, 0                  # generator 0, with a fixed seed
        li      $a1, 42
        service (40)
        say     ("Throws:")
        li      $s0, THROWS
        li      $s1, 0
throw:  say     (" ")
        li      $a0, 0
        li      $a1, SIDES
        service (42)                    # 0 to 5, in $a0
        addi    $a0, $a0, 1
        add     $s1, $s1, $a0
        service (1)
        subi    $s0, $s0, 1
        bnez    $s0, throw

        say     ("\nMean: ")
        li      $t0, THROWS
        mtc1    $s1, $f0
        mtc1    $t0, $f2
        cvt.s.w $f0, $f0
        cvt.s.w $f2, $f2
        div.s   $f12, $f0, $f2
        service (2)
        say     ("\n")
        service (10)

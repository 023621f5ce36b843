; Leaves the factorial of 50 in R0. The machine has no console:
; a result is in the registers, which hold up to 8192 bits.
; Click beside a line's number for a breakpoint, then Run.

    MOV   R0, #1
    MOV   R1, #50
    MOV   R7, #1
multiply:
    MUL   R0, R0, R1
    SUB   R1, R1, R7
    CMP   R1, R7
    JCR   multiply
    STP

; The machine has no console: a program's result is in its registers.
; hotblock run --registers --set RB=30 examples/fcsc/factorial.asm
; leaves the factorial of RB in R0.
    MOV   R0, #1
    MOV   R1, RB
    MOV   R7, #1
    JR    test
multiply:
    MUL   R0, R0, R1
    SUB   R1, R1, R7
test:
    CMP   R7, R1
    JNCR  multiply
    STP

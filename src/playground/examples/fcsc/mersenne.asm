; The test of Lucas and Lehmer, for every odd p below 1400. It leaves
; the largest p whose 2^p - 1 is prime in R6, and that prime in R8.
; Settings raises the machine's limit of 65,536 instructions for it.

    MOV   R7, #1
    MOV   R5, #2
    MOV   R1, #3        ; p
candidate:
    SLL   R2, R7, R1
    SUB   R2, R2, R7
    MOV   RD, R2        ; the modulus, 2^p - 1
    MOV   R0, #4
    SUB   R3, R1, R5    ; the rounds to go
square:
    MUL   R0, R0, R0
    SUB   R0, R0, R5
    MOD   R0, R0
    SUB   R3, R3, R7
    JNZR  square

    CMP   R0, R3
    JNZR  next
    MOV   R6, R1
    MOV   R8, R2
next:
    ADD   R1, R1, R5
    MOV   R4, #1400
    CMP   R1, R4
    JNCR  candidate
    STP

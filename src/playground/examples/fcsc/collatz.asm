; Finds the number below 2^20 with the longest Collatz chain. It leaves
; that in R8, and its steps in R4. Watch the Translation tab.

    MOV   R7, #1
    MOV   R6, #3
    MOV   R5, #20
    SLL   R5, R7, R5    ; the limit
    MOV   R0, #2        ; the start of the chain
start:
    MOV   R1, R0
    MOV   R2, #0        ; the steps
step:
    ADD   R2, R2, R7
    AND   R3, R1, R7
    CMP   R3, R7
    JNZR  even
    MUL   R1, R1, R6
    ADD   R1, R1, R7
    JR    step
even:
    SRL   R1, R1, R7
    CMP   R1, R7
    JNZR  step

    CMP   R4, R2
    JCR   next
    MOV   R4, R2
    MOV   R8, R0
next:
    ADD   R0, R0, R7
    CMP   R0, R5
    JNCR  start
    STP

; Signs a message with RSA, by the Chinese remainder theorem, and does not check its own result.
; In: R5 = message, R6 = p, R7 = q, R8 = the inverse of q modulo p, R9 = dp, RA = dq.
; Out: R0 = signature.
    MOV   RD, R7
    MOV   RC, RA
    POW   R1, R5        ; the signature modulo q
    MOV   RD, R6
    MOV   RC, R9
    POW   R0, R5        ; and modulo p
    SUB   R0, R0, R1    ; Garner's formula joins the two
    MOD   R0, R0
    MOV   R2, R8
    MUL   R0, R0, R2
    MOD   R0, R0
    MUL   R0, R0, R7
    ADD   R0, R0, R1
    STP

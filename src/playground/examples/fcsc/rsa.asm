; Makes an RSA key from two random primes. It encrypts the message
; in R5 into R6, and decrypts that again into R0.

    MOV   R7, #1
    CR    prime
    MOV   R1, R0        ; p
    CR    prime
    MOV   R2, R0        ; q
    MUL   R3, R1, R2    ; the modulus

    SUB   R1, R1, R7
    SUB   R2, R2, R7
    MUL   R1, R1, R2
    MOV   R4, #16
    SLL   R4, R7, R4
    ADD   R4, R4, R7    ; the public exponent, 65537
    MOV   RD, R1
    INV   R8, R4        ; the private exponent

    MOV   R5, #0xcafe
    MOV   RD, R3
    MOV   RC, R4
    POW   R6, R5
    MOV   RC, R8
    POW   R0, R6
    STP

; Leaves a prime of up to 256 bits in R0.
prime:
    MOV   R0, #256
    RND   R0
    OR    R0, R0, R7
    MR    R0
    JNZR  prime
    RET

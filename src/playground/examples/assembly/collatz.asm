; Finds ever longer Collatz chains: halve an even number, and take
; an odd one to 3n + 1, until it is 1. Watch the Translation tab.
%DEFINE LIMIT, 3000000

    MVQ rg0, 1          ; the start of the chain
    MVQ rg3, 0          ; the record
:START
    MVQ rg1, rg0
    MVQ rg2, 0          ; the steps
:STEP
    CMP rg1, 1
    JEQ :ARRIVED
    ICR rg2
    TST rg1, 1
    JZO :EVEN
    MUL rg1, 3
    ICR rg1
    JMP :STEP
:EVEN
    SHR rg1, 1
    JMP :STEP

:ARRIVED
    CMP rg2, rg3
    JLE :NEXT
    MVQ rg3, rg2
    WCN rg0
    WCC ':'
    WCC ' '
    WCN rg2
    WCC '\n'
:NEXT
    ICR rg0
    CMP rg0, @LIMIT
    JLT :START
    HLT

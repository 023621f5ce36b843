; Solves the towers of Hanoi, by recursion.
; Click beside a line's number for a breakpoint, then Run.

    MVQ rg0, 3          ; discs
    MVQ rg1, 'A'        ; from
    MVQ rg2, 'C'        ; to
    MVQ rg3, 'B'        ; spare
    CAL :MOVE
    HLT

%MACRO swap
    PSH $0!
    MVQ $0!, $1!
    POP $1!
%ENDMACRO

; Moves rg0 discs, and leaves the registers as they were.
:MOVE
    TST rg0, rg0
    JZO :DONE
    DCR rg0
    swap(rg2,rg3)
    CAL :MOVE
    swap(rg2,rg3)
    WCC rg1
    WCC '>'
    WCC rg2
    WCC '\n'
    swap(rg1,rg3)
    CAL :MOVE
    swap(rg1,rg3)
    ICR rg0
:DONE
    RET

; Shows each key in a new colour, as you press it. Enter ends it.

    MVQ rg0, :&PROMPT
:PRINT
    MVB rg1, B*rg0
    TST rg1, rg1
    JZO :KEY
    WCC rg1
    ICR rg0
    JMP :PRINT

:KEY
    RCC rg1
    REM rg2, 6
    ICR rg2             ; colours 1 to 6
    TERM_SFC rg2
    WCC rg1
    CMP rg1, '\n'
    JNE :KEY
    TERM_RSC
    HLT

:PROMPT
%DAT "Type something: \0"

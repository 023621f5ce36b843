; Prints a string, a byte at a time.

    MVQ rg0, :&GREETING
:NEXT
    MVB rg1, B*rg0
    TST rg1, rg1
    JZO :DONE
    WCC rg1
    ICR rg0
    JMP :NEXT
:DONE
    HLT

:GREETING
%DAT "Hello, world!\n\0"

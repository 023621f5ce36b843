; For other programs to import. CAL :PRINT, ADDRESS prints the string there, and changes only rfp.
%ASM_ONCE

:PRINT
    PSH rg0
:PRINT_NEXT
    MVB rg0, B*rfp
    TST rg0, rg0
    JZO :PRINT_DONE
    WCC rg0
    ICR rfp
    JMP :PRINT_NEXT
:PRINT_DONE
    POP rg0
    RET

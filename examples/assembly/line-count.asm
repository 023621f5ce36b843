; Lists the files in its own folder, each with its number of lines.
%MACRO FILE_END,0b100

    FSYS_BDL
:NEXT_FILE
    FSYS_GNF :NAME
    JZO :DONE
    XOR rg0, rg0
    OFL :NAME
:NEXT_BYTE
    TST rsf, FILE_END
    JNZ :REPORT
    RFC rg1
    CMP rg1, '\n'
    JNE :NEXT_BYTE
    ICR rg0
    JMP :NEXT_BYTE
:REPORT
    CFL
    WCN rg0
    WCC '\t'
    CAL :PRINT, :&NAME
    WCC '\n'
    JMP :NEXT_FILE
:DONE
    HLT

:NAME
%PAD 256

%IMP "print.asm"

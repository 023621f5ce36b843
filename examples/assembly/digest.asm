; Has a JavaScript plug-in hash a string:
;     hotblock run --plugin digest=digest.js digest.asm

    ASMX_LDA :PLUGIN
    ASMX_LDF :FUNCTION
    MVQ rg0, :&DIGEST
    ASMX_CAL :&MESSAGE
    ASMX_CLA
    CAL :PRINT, :&DIGEST
    WCC '\n'
    HLT

:PLUGIN
%DAT "digest\0"
:FUNCTION
%DAT "sha256\0"
:MESSAGE
%DAT "abc\0"
:DIGEST
%PAD 65

%IMP "print.asm"

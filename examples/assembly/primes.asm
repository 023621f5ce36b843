; Counts the primes below LIMIT, with a sieve on the heap. A larger limit needs more memory:
;     hotblock run --option defines=LIMIT:50000000 --option memorySize=60000000 primes.asm
%IF NDEF, LIMIT
    %DEFINE LIMIT, 5000
%ENDIF
%IF LT, @LIMIT, 3
    %STOP "LIMIT must be at least 3"
%ENDIF

%MACRO sieve,rg0
%MACRO number,rg1
%MACRO multiple,rg2
%MACRO count,rg3

%MACRO jump_unless_below_limit
    CMP $0!, @LIMIT
    JGE $1!
%ENDMACRO

    HEAP_ALC sieve, @LIMIT          ; a byte for each; memory starts as zeros
    MVQ number, 2
:CANDIDATE
    MVB rg4, B*sieve[number]
    TST rg4, rg4
    JNZ :NEXT
    ICR count
    MVQ multiple, number
    MUL multiple, number
:STRIKE
    jump_unless_below_limit(multiple,:NEXT)
    MVB *sieve[multiple], 1
    ADD multiple, number
    JMP :STRIKE
:NEXT
    ICR number
    jump_unless_below_limit(number,:DONE)
    JMP :CANDIDATE
:DONE
    HEAP_FRE sieve
    WCN count
    CAL :PRINT, :&REPORT
    HLT

:REPORT
%DAT " primes below @LIMIT\n\0"

%IMP "print.asm"

; Paints in the terminal. Keys act as they are pressed.
%MACRO column,rg0
%MACRO row,rg1
%MACRO colour,rg2
%MACRO key,rg3

; $0 is the key, $1 its instruction, and $2 a name for what follows.
%MACRO when
    CMP key, $0!
    JNE :$2!
    $1!
:$2!
%ENDMACRO

    TERM_CLS
    CAL :PRINT, :&HELP
    MVQ column, 10
    MVQ row, 5
    MVQ colour, 10
:PAINT
    ; The brush wraps around at the window's edges.
    TERM_GSX rg4
    ADD column, rg4
    REM column, rg4
    TERM_GSY rg4
    ADD row, rg4
    REM row, rg4
    AND colour, 15
    TERM_SCX column
    TERM_SCY row
    TERM_SFC colour
    WCC '#'

    RCC key
    when('w',DCR row,NOT_UP)
    when('s',ICR row,NOT_DOWN)
    when('a',DCR column,NOT_LEFT)
    when('d',ICR column,NOT_RIGHT)
    when('c',ICR colour,NOT_COLOUR)
    CMP key, 'q'
    JNE :PAINT
    WCC '\n'
    HLT

:HELP
!%DAT "w a s d move, c changes the colour, q quits\0"

%IMP "print.asm"

// NASM sources for flat output, one in each line. `¦` stands for the end of a line, and `´` for a backquote.

const parts = (text) =>
  text
    .trim()
    .split(/\n/)
    .filter((line) => line.trim() !== '')
    .map((line) => `${line.replaceAll(' ¦ ', '\n').replaceAll('´', '`').trim()}\n`);

const { raw } = String;

export const ACCEPTED = {
  numbers: parts(raw`
    dd 200, 0200, 0200d, 0d200, 0c8h, $0c8, 0xc8, 0hc8, 310q, 310o, 0o310, 0q310, 11001000b, 1100_1000b, 1100_1000y, 0b1100_1000, 0y11
    dd 0b1h, 0x1b, 0x1d, 1bh, 0e1h, 0x1e+1, 10t, 0t10, 0FFh, 0XFF, 12x, 0_1, 0b
    dq 0xffffffffffffffff, 18446744073709551615, -9223372036854775808, 0x1ffffffffffffffff, 1<<63, 1<<64, -1>>1, -8>>>1
    db 256, -129, -256, 1000 ¦ dw 70000 ¦ dd 1<<32
    dq 7/2, -7/2, -7//2, 7 % 4, -7 % 4, -7 %% 4, ~5, !5, !0, -(-3), +4
    db 1+2*3, (1+2)*3, 1|2^3&4, 1<<2+1, 1==1, 1=2, 1!=2, 1<>1, 2<3, 2<=2, 3>4, 3>=3, 1&&0, 1||0, 1^^1, 3<=>2, 2<=>2
    db 1 ? 2 : 3, 0 ? 2 : 3, 0 ? 1 : 0 ? 2 : 3, 1|2==3, -1<0
    dd 'a', 'ab', 'abcd', 'abcde', 'ab'+1, "" ¦ dw 'a', 'abc' ¦ db '', "it's", '"'
    db ´a\n\t\x41\101\e\0\\\´\u263a\U0001F600\?\z´, 'é', "a;b" ¦ mov eax, 'abcde' ¦ mov ax, ´\n´
    dw __?utf16?__('aé😀'), 0 ¦ dd __utf32__("ab") ¦ db __?utf16be?__('x')
    db __?ilog2e?__(64), __?ilog2f?__(65), __?ilog2c?__(65), __?ilog2c?__(0), __?ilog2w?__(3)
  `),
  floats: parts(raw`
    dd 1.0, -1.5, 1., 1.e10, 1e10, 1.0e-45, 1e-46, 3.4028235e38, 1e39, 0.1, -0.0, +2.5, 1_000.000_1
    dq 3.141592653589793238462, 1e308, 2.2250738585072011e-308, 4.9e-324, 1e309, 0x1.8p3, 0x1p-1074, 0x.8p1
    dt 1.0, 3.141592653589793238462, -1e4000, 1e-4940, 0.0 ¦ do 1.0, 0.1 ¦ dw 1.5, 65504.0, 6e-8 ¦ db 1.5, -0.25
    dd __?Infinity?__, -__Infinity__, __?QNaN?__, __?SNaN?__, __?NaN?__ ¦ dt __?Infinity?__, __?QNaN?__
    dd 0b1.1p2, 0o1.4, $1.8p1 ¦ dt 12345p, -12_345p
    bits 64 ¦ mov eax, __?float32?__(1.5) ¦ mov rax, __float64__(-2.5) ¦ dw __?float16?__(1.0), __?bfloat16?__(1.5), __?float80e?__(2.0) ¦ dq __?float80m?__(2.0), __?float128h?__(1.0)
    float up ¦ dd 0.1, -0.1 ¦ float down ¦ dd 0.1, -0.1 ¦ float zero ¦ dd 0.1, -0.1 ¦ float default ¦ dd 0.1
    %use fp ¦ dd Inf, NaN, float32(2.0)
  `),
  data: parts(raw`
    db 1, 2, ¦ db ¦ dw 1,
    db 3 dup (1, 2), 2 dup 7, ?, 2 dup (?), 2 dup (2 dup ('ab'), 0) ¦ dw %(1, 2), byte (3, 4), byte 5, dword 6
    x: dw 3 dup (x, $) ¦ db (1+1) dup (5), 2 dup (1+1)
    resb 3 ¦ resw 2 ¦ resd 1 ¦ resq 1 ¦ rest 1 ¦ reso 1 ¦ resb 2, ¦ db 1
    times 3 db 1, 2 ¦ times 0 db 9 ¦ times 2 resw 2 ¦ times 2 nop ¦ times 2 rep movsb ¦ x: times 3 dw x ¦ times 2 dw $
    times 70 jmp x ¦ x: times 70 jmp x
    resb n ¦ times y-x dw x ¦ n equ 3 ¦ x: db 1, 2 ¦ y:
    db "a" 10, 0 ¦ db 1 2
    jmp x ¦ times 200 nop ¦ x: ¦ times 510-($-$$) db 0 ¦ dw 0xaa55
    jmp x ¦ times 200 nop ¦ x: ¦ times (256-($-$$))/2 dw x
    db 1 ¦ align 4 ¦ db 2 ¦ align 8, db 0 ¦ db 3 ¦ align 4, int3 ¦ db 4 ¦ alignb 4 ¦ db 5 ¦ align 4, dw 1 ¦ align 2, resb 1
    jmp x ¦ align 128 ¦ nop ¦ nop ¦ nop ¦ x: align 16
    msg db 'hello' ¦ len equ $-msg ¦ db len, len*2, (len+1)/2, end-msg ¦ end:
  `),
  labels: parts(raw`
    a: nop ¦ .x: nop ¦ b nop ¦ .x nop ¦ dw a.x, b.x, .x ¦ ..@y: ¦ .z: ¦ dw b.z, ..@y
    a: nop ¦ k equ 5 ¦ .x: nop ¦ dw a.x ¦ .n equ 3 ¦ db a.n
    $eax: nop ¦ dw $eax ¦ $a: dw a ¦ a?b@c#d~e$: dw a?b@c#d~e$ ¦ ?x: dw ?x ¦ @1: dw @1 ¦ é: dw é
    loop: loop loop ¦ add: jmp add ¦ str: db 0 ¦ dw str ¦ db: dw db
    x equ 1 ¦ x equ 1 ¦ y: ¦ y: ¦ z: equ 4 ¦ db x, z
    a equ b+1 ¦ b equ c*2 ¦ c equ 5 ¦ db a ¦ add ax, a ¦ mov ax, [bx+a]
    org 0x100 ¦ a: dw a, $, $$, b-a, a-$ ¦ b equ a+7 ¦ mov ax, [bx+a] ¦ push a ¦ add ax, a ¦ jmp 0x200 ¦ db a
    a: ¦ b: nop ¦ c: db a==b, a<c, c-a>=1, (c-a)<<2, 2*c-2*a, (a+c)-(b+b)
    struc p ¦ .x resw 1 ¦ .y: resb 1 ¦ alignb 4 ¦ .z resd n ¦ endstruc ¦ n equ 2 ¦ db p.x, p.y, p.z, p_size, p
    struc p, -8 ¦ .x resw 1 ¦ .y resw 1 ¦ endstruc ¦ db p.x, p.y, p_size ¦ istruc p ¦ at p.y, dw 7 ¦ iend
    struc p ¦ .a resb 3 ¦ .b resw 2 ¦ .c resb 1 ¦ endstruc ¦ v: istruc p ¦ at p.a, db 1 ¦ at p.b ¦ dw 2 ¦ iend ¦ w: ¦ istruc p ¦ at .c, db 9 ¦ iend
    absolute 0x400 ¦ a resw 1 ¦ b resb 2 ¦ c: ¦ section .text ¦ dw a, b, c ¦ mov ax, [bx+a]
    org 0x100 ¦ nop ¦ absolute $ ¦ a resw 1 ¦ b resb 1 ¦ section .text ¦ dw a, b
    global a ¦ extern b ¦ static c ¦ a: ¦ c: nop ¦ global d
  `),
  operands: parts(raw`
    mov ax, [es:bx] ¦ mov ax, es:[bx] ¦ es mov ax, [bx] ¦ mov ax, 4[bx] ¦ mov ax, es:4[bx+si] ¦ es ¦ rep ¦ lock inc word [bx] ¦ wait fnstsw ax
    bits 32 ¦ mov eax, [ebx*2] ¦ mov eax, [nosplit ebx*2] ¦ mov eax, [ebx*5] ¦ mov eax, [2*ebx+ecx] ¦ mov eax, [(ebx+1)*4] ¦ mov eax, [ebx+ecx-ebx] ¦ mov eax, [ecx*1+ebx] ¦ mov eax, [ebx+esp]
    bits 32 ¦ x: mov eax, [esi+ecx] ¦ mov eax, [esi+ecx+4] ¦ mov eax, [esi+ecx+4+4] ¦ y: mov eax, [y+esi+ecx] ¦ mov eax, [y+esi+ecx+1] ¦ mov eax, [esi+(1+2)+ecx] ¦ mov eax, [esi+ecx+4-4]
    bits 64 ¦ mov eax, [rsi+r8+1+1] ¦ mov eax, [r9+r10+1+1] ¦ mov eax, [rdx+rbp+1+1] ¦ mov eax, [rsp+rax+1+1]
    bits 32 ¦ mov eax, [ebx*4+O] ¦ O equ 0 ¦ mov eax, [ebx+Z] ¦ Z equ 0 ¦ shl eax, W ¦ W equ 1
    bits 32 ¦ mov eax, [byte ebx] ¦ mov eax, [dword ebx+1] ¦ mov eax, [word 5] ¦ mov eax, [a16 5] ¦ push strict dword 1 ¦ push byte 1 ¦ add eax, dword 1 ¦ mov [ebx], byte 1 ¦ mov eax, dword ebx ¦ mov (eax), ebx
    bits 64 ¦ x: default rel ¦ mov eax, [x] ¦ mov eax, [abs x] ¦ mov eax, [fs:x] ¦ mov eax, [5] ¦ mov eax, [rel 5] ¦ mov eax, [x+rbx] ¦ mov eax, [k] ¦ k equ 8 ¦ mov byte [x], 1 ¦ mov eax, [rel $] ¦ mov eax, [es:x]
    bits 64 ¦ x: mov rax, x ¦ mov rax, k ¦ mov rax, m ¦ mov rax, [qword 5] ¦ mov rax, dword x ¦ push x ¦ mov eax, x ¦ k equ 5 ¦ m equ -1
    x: jmp 8:x ¦ jmp dword 8:x ¦ jmp 8:dword x ¦ call 8:y ¦ jmp far [bx] ¦ jmp near x ¦ jmp short y ¦ call far [x] ¦ y: jmp word x ¦ jz near x
    fadd to st1 ¦ fadd st1 ¦ fmul st0, st2 ¦ FLD TWORD [BX] ¦ Mov Ax, Bx ¦ o32 nop ¦ a32 lodsb ¦ mov ax, bx,
    cpu 8086 ¦ jz x ¦ jc y ¦ y: times 200 nop ¦ x: jnz y ¦ jmp y
    use32 ¦ push 1 ¦ inc eax ¦ [bits 16] ¦ inc eax ¦ BITS 64 ¦ inc eax ¦ [warning -orphan-labels] ¦ [list -] ¦ cpu x64
    bits 32 ¦ a: add eax, b-a ¦ times 124 nop ¦ b: ¦ c: push d-c ¦ times 126 nop ¦ d:
  `),
  sections: parts(raw`
    section .data ¦ d: db 1 ¦ section .bss ¦ b: resb 5 ¦ e: ¦ section .text ¦ dw d, b, e, r ¦ nop ¦ section .rodata ¦ r: db 2
    org 0x101 ¦ nop ¦ section .a align=16 ¦ a: dw a ¦ section .b align=1 ¦ b: dw b ¦ section .c ¦ align 2 ¦ c: dw c
    org 0x101 ¦ x: dw x ¦ align 4 ¦ nop
    org 0x7c00 ¦ dw a, b, section..two.start, section.three.vstart ¦ section .two vstart=0x1000 ¦ a: dw a, $$ ¦ section three ¦ b: dw b
    section one start=0x20 ¦ a: dw a ¦ section two start=0x10 ¦ b: dw b ¦ section three ¦ c: dw c
    section one start=0x10 ¦ a: dw a ¦ section two follows=three ¦ b: dw b ¦ section three start=0x40 ¦ c: dw c ¦ section four ¦ d: dw d
    db 1 ¦ section a ¦ db 2 ¦ section b follows=.text ¦ db 3 ¦ section c ¦ db 4
    dw a, b, c ¦ section .bss ¦ a: resb 3 ¦ section x nobits ¦ b: resb 1 ¦ section y nobits start=0x500 ¦ c: resb 1
    dw a, b ¦ section x vstart=0x300 ¦ db 1 ¦ section y vfollows=x valign=16 ¦ a: db 2 ¦ section .bss ¦ b: resb 1
    section .data ¦ db 1 ¦ [section .text] ¦ nop ¦ __?SECT?__ ¦ db 2 ¦ segment .text ¦ nop
    section .data ¦ jmp x ¦ section .text ¦ x: jmp y ¦ section .data ¦ y: dw x-$
    org 0x100 ¦ section .data ¦ x: dw x ¦ section .empty ¦ y: ¦ section .last ¦ dw y
    section .bss ¦ x: db 1 ¦ nop ¦ align 4 ¦ y: ¦ section .text ¦ dw x, y
  `),
  defines: parts(raw`
    %define a 1+b ¦ %define b 2 ¦ db a*3 ¦ %xdefine c a ¦ %define b 5 ¦ db c, a ¦ %undef b ¦ b equ 9 ¦ db a
    %define f(x) (x*2) ¦ %define f(x,y) (x+y) ¦ %define g() 7 ¦ db f(1), f(1,2), f (3), g(), f((1+2)), f(f(1,2))
    %define f(x) x+1 ¦ %define g f ¦ db g(1) ¦ %define h(x) db x ¦ h({1,2}) ¦ %define k (3) ¦ db k
    a equ 1 ¦ %define a a+1 ¦ db a ¦ p equ 2 ¦ %define p q ¦ %define q p ¦ db p
    %idefine Foo 1 ¦ db foo, FOO ¦ %define Bar 2 ¦ bar equ 3 ¦ db Bar, bar ¦ %iassign N 4 ¦ db n
    %assign i -5 ¦ db i, 1-i, i*i ¦ %assign i i+6 ¦ db i ¦ %assign big 1<<63 ¦ dq big
    %define a1 7 ¦ %define n 1 ¦ %define cat(x,y) x %+ y ¦ db a %+ n, cat(a,n), a%[n], cat(0x,10), %[a%[n]]
    %assign i 2 ¦ %define v%[i] 9 ¦ db v2 ¦ %define w %[i] ¦ %assign i 3 ¦ db w ¦ l%[i]: dw l3
    %defstr s a  b, 1+2 ¦ db s ¦ %deftok t '1, 2' ¦ db t ¦ %strcat u s, "'", ´"\n´ ¦ db u ¦ %strlen n u ¦ db n
    %substr a 'hello' 2 ¦ %substr b 'hello' 2, 3 ¦ %substr c 'hello', 2, -1 ¦ %substr d 'hello' 2, -2 ¦ %substr e 'hi' 5 ¦ db a, b, c, d, e, 0
    %define e(=x) x*2 ¦ %define s(x&) x ¦ %define r(a, b+) b ¦ db e(1+2), s(1 + 2), r(1, 2, 3)
    %idefine Me %? ¦ %idefine You %?? ¦ mE: ¦ yOU: nop ¦ %undef Me ¦ %undef You ¦ dw mE, You
    %define a 1 ¦ %defalias b a ¦ %define b 2 ¦ db a, b ¦ %undefalias b ¦ %ifndef b ¦ db 3 ¦ %endif
    db %eval(1+2, 3), %abs(-4), %count(a, b, c), %cond(0, 1, 2), %sel(2, 5, 6), %str(a b), %strlen('abc'), %substr('hello', 2, 2), %tok('8'), %strcat('a', 'b'), %num(255, 4, 16), %isdef(x), %is(2>1), %isnum(1)
    db __?BITS?__, __?LINE?__ ¦ bits 32 ¦ db __BITS__, __LINE__, __NASM_MAJOR__, __?NASM_MINOR?__ ¦ %defstr f __?OUTPUT_FORMAT?__ ¦ db f ¦ mov __?PTR?__ [eax], 1
    %define x 5 ¦ %xdefine f(x) x+1 ¦ db f(1) ¦ %define e ¦ db 1 e, e 2 ¦ %define op add ¦ op ax, 1 ¦ %define lab foo ¦ lab: dw foo
    db 1, \ ¦ 2 ¦ ; comment \ ¦ db 3 ¦ db 4
    %use altreg ¦ bits 64 ¦ mov r0, r1 ¦ mov r3d, r7d ¦ mov r0h, r1l ¦ mov r8l, R4B
    %use ifunc ¦ db ilog2(8), ilog2c(9)
    bits 32 ¦ %push ¦ %stacksize flat ¦ %assign %$localsize 0 ¦ %arg a:dword, b:word, c:qword, d:byte ¦ %local x:dword, y:byte ¦ mov eax, [a] ¦ mov eax, [b] ¦ mov eax, [c] ¦ mov eax, [d] ¦ mov eax, [x] ¦ mov eax, [y] ¦ db %$localsize ¦ %pop
    %stacksize large ¦ %arg a:word, b:word ¦ mov ax, [a] ¦ mov ax, [b] ¦ %stacksize small ¦ %arg c:word ¦ mov ax, [c]
  `),
  conditions: parts(raw`
    %if 0 ¦ db 1 ¦ %elif 1 ¦ db 2 ¦ %elif 1 ¦ db 3 ¦ %else ¦ db 4 ¦ %endif
    %if 0 ¦ %if junk ' ¦ %else ¦ db 1 ¦ %endif ¦ %error no ¦ %else ¦ db 2 ¦ %endif
    %define a ¦ %ifdef a ¦ db 1 ¦ %endif ¦ %ifndef b ¦ db 2 ¦ %endif ¦ %ifdef b ¦ %elifndef c ¦ db 3 ¦ %endif ¦ %ifdef b a ¦ db 4 ¦ %endif ¦ %ifn 0 ¦ db 5 ¦ %endif
    %ifidn a+b, a + b ¦ db 1 ¦ %endif ¦ %ifidni EAX, eax ¦ db 2 ¦ %endif ¦ %ifnidn 'a', "a" ¦ db 3 ¦ %endif ¦ %ifidn 1, 01 ¦ db 5 ¦ %endif
    %ifnum -1 ¦ db 1 ¦ %endif ¦ %ifnum 1+a ¦ db 2 ¦ %endif ¦ %ifid eax ¦ db 3 ¦ %endif ¦ %ifstr 'a' ¦ db 4 ¦ %endif ¦ %iftoken -1 ¦ db 5 ¦ %endif ¦ %ifempty ¦ db 6 ¦ %endif ¦ %ifnum 1.5 ¦ db 7 ¦ %endif ¦ %ifid $ ¦ db 8 ¦ %endif
    %macro m 1-2 ¦ %endmacro ¦ %ifmacro m ¦ db 1 ¦ %endif ¦ %ifmacro m 2-3 ¦ db 2 ¦ %endif ¦ %ifmacro m 3 ¦ db 3 ¦ %endif ¦ %unmacro m 1-2 ¦ %ifnmacro m ¦ db 4 ¦ %endif
    k equ 3 ¦ a: nop ¦ %if k = 3 && $-a == 1 ¦ db 1 ¦ %endif ¦ %if 'a' < 'b' ¦ db 2 ¦ %endif
    jmp x ¦ times 200 nop ¦ x: ¦ %assign size $-$$ ¦ db size ¦ %if size > 203 ¦ %error too long ¦ %endif
    %push a ¦ %ifctx a ¦ db 1 ¦ %endif ¦ %repl b ¦ %ifctx a b ¦ db 2 ¦ %endif ¦ %define %$v 3 ¦ %$l: ¦ %push ¦ %define %$v 4 ¦ db %$v, %$$v ¦ dw %$$l ¦ %ifdef %$w ¦ db 5 ¦ %endif ¦ %pop ¦ %pop b
    %assign i 0 ¦ %rep 10 ¦ %if i = 4 ¦ %exitrep ¦ %endif ¦ %rep i ¦ db i ¦ %endrep ¦ %assign i i+1 ¦ %endrep ¦ %rep 0 ¦ db 9 ¦ %endrep
    %if(1) ¦ db 1 ¦ %ENDIF ¦ %warning careful ¦ %line 5 other.asm ¦ %pragma foo bar ¦ db 2
  `),
  macros: parts(raw`
    %macro m 2 ¦ db %1, %2, %0 ¦ %%l: dw %%l ¦ %endmacro ¦ m 1, 2 ¦ x: m {3, 4}, 5 ¦ y m 6, 7 ¦ dw x, y
    %macro m 1-3 8, 9 ¦ db %1, %2, %3, %0 ¦ %endmacro ¦ m 1 ¦ m 1, 2 ¦ m 1, 2, 3
    %macro m 1-2+ 7, 8 ¦ db %2, %0 ¦ %endmacro ¦ m 1 ¦ m 1, 2, 3, 4
    %macro m 1-* ¦ %rep %0 ¦ db %1 ¦ %rotate 1 ¦ %endrep ¦ %rotate -1 ¦ db %1 ¦ %endmacro ¦ m 1, 2, 3
    %macro m 3-* ¦ db %{1:3}, %{3:2}, %{-1:-2}, %{1}0, %{-1:-1} ¦ %endmacro ¦ m 1, 2, 3, 4
    %macro push 2 ¦ push %1 ¦ push %2 ¦ %endmacro ¦ push ax, bx ¦ push cx ¦ %macro inc 1 ¦ inc %1 ¦ inc %1 ¦ %endmacro ¦ inc ax
    %imacro Two 0.nolist ¦ db 2 ¦ %endm ¦ two ¦ TWO ¦ %macro m 0 ¦ db 1 ¦ %endmacro ¦ %macro m 0 ¦ db 3 ¦ %endmacro ¦ m
    %macro j 1 ¦ j%-1 %%x ¦ j%+1 %%x ¦ %%x: ¦ %endmacro ¦ j z ¦ j NAE ¦ j pe
    %macro m 2 ¦ a%1: dw a%1, %1%2, 0x%1, %1h ¦ %2_x%1 equ 1 ¦ mov e%2x, 1 ¦ %%q%1: dw %%q1 ¦ %endmacro ¦ m 1, b
    %macro m 0 ¦ nop ¦ %00: dw %00 ¦ %endmacro ¦ x m ¦ y: m
    %macro outer 1 ¦ %macro %1 1 ¦ db %1 ¦ %endmacro ¦ %endmacro ¦ outer inner ¦ inner 5
    %macro m 1 ¦ %if %1 ¦ db 1 ¦ %exitmacro ¦ %endif ¦ db 2 ¦ %endmacro ¦ m 1 ¦ m 0
    %macro if 1 ¦ %push if ¦ j%-1 %$no ¦ %endmacro ¦ %macro endif 0 ¦ %$no: ¦ %pop ¦ %endmacro ¦ if e ¦ if b ¦ nop ¦ endif ¦ nop ¦ endif
    %macro m 0-3 ¦ db %0 ¦ %ifempty %2 ¦ db 9 ¦ %endif ¦ %endmacro ¦ m ¦ m 1, ¦ m 1,,3 ¦ m , ¦ m {} ¦ m 1,2,3,
    %macro m 2 ¦ db %0, %1 %2 ¦ %endmacro ¦ m 1, ¦ m 1, +2, ¦ %macro n 1 ¦ db 5 %1 ¦ %endmacro ¦ n {}
    %macro n 1 ¦ db 5 %1 ¦ %endmacro ¦ n ¦ %define e ¦ n e ¦ %macro m 0-1 ¦ n %1 ¦ %endmacro ¦ m
    %macro m 1+ ¦ db %1 ¦ %endmacro ¦ m 'a,b', 1 ¦ m 1, 2, ¦ %define both 1, 2 ¦ %macro p 2 ¦ db %2 ¦ %endmacro ¦ p both
    %macro d 2 ¦ %define %1 %2 ¦ %assign %1_n %2+1 ¦ %xdefine %%t %2 ¦ db %%t ¦ %endmacro ¦ d k, 4 ¦ db k, k_n
    %macro m 0 ¦ db __LINE__ ¦ %defstr s %? ¦ db s ¦ %endmacro ¦ m ¦ a: m ¦ .x: dw a.x
    %macro m 1 ¦ %ifnum %1 ¦ db 1 ¦ %elifstr %1 ¦ db 2 ¦ %elifid %1 ¦ db 3 ¦ %else ¦ db 4 ¦ %endif ¦ %endmacro ¦ m 1 ¦ m 'a' ¦ m ax ¦ m [bx]
    %macro s 1 ¦ [section .data] ¦ %%t: db %1 ¦ __SECT__ ¦ mov ax, %%t ¦ %endmacro ¦ s 'a' ¦ s 'b'
    %macro m 1 ¦ %push ¦ %define %$a%1 5 ¦ db %$a1, %{$a1} ¦ %pop ¦ %1: ¦ %endmacro ¦ %macro e 1 ¦ %1 ¦ %endmacro ¦ e nop ¦ e {db 1, 2} ¦ e %define z 4 ¦ db z
    %macro open 0 ¦ %if 1 ¦ db 1 ¦ %endif ¦ %endmacro ¦ times 2 nop ¦ open ¦ %macro align 1 ¦ db %1 ¦ %endmacro ¦ align 3
  `),
  padding: [16, 32, 64].flatMap((bits) =>
    ['', 'generic', 'nop', 'k7', 'k8', 'p6', 'p6, 4', 'generic, nojmp'].map(
      (mode) =>
        `%use smartalign\nbits ${bits}\n${mode && `alignmode ${mode}`}\n%assign n 1\n%rep 31\ntimes n db 0\nalign 32\n%assign n n+1\n%endrep\ndb 0\nalign 256\n`,
    ),
  ),
};

/** Each with the line that is wrong, and the cause. */
export const REFUSED = [
  ['mov [bx], 1', 1, /size/],
  ['mov ax, bl', 1, /size|bits/],
  ['bits 32 ¦ mov rax, 1', 2, /rax is not available in 32-bit mode/],
  ['nop ¦ mvo ax, 1', 2, /unknown instruction 'mvo'; did you mean 'mov'/],
  ['x: mvo es, ax', 1, /unknown instruction 'mvo'/],
  ['mov bx, F79Ah', 1, /'F79Ah' is not defined/],
  ['mov ax, 12z', 1, /'12z' is not a valid number/],
  ['start: jmp strat', 1, /'strat' is not defined; did you mean 'start'/],
  ['x: nop ¦ x: nop', 2, /'x' is already defined, at program:1/],
  ['ax: nop', 1, /'ax' is a register/],
  ['str db "a"', 1, /'str' is an instruction, so as a label it needs a colon/],
  ['x: mov ax, word ptr [x]', 1, /NASM has no 'ptr'/],
  ['x: mov ax, offset x', 1, /NASM has no 'offset'/],
  ['x = 5', 1, /NASM has no '='/],
  ['nop # note', 1, /a comment starts with ';'/],
  ['db "abc', 1, /no closing quote/],
  ['db 1 2 3', 1, /expected ',' or the end of the line/],
  ['db (1', 1, /expected '\)'/],
  ['db 1/0', 1, /divides by zero/],
  ['db 1/z ¦ z equ 0', 1, /divides by zero/],
  ['mov ax, 1.5', 1, /floating-point/],
  ['dd 1.5+1', 1, /expected ','/],
  ['dt 1', 1, /an integer cannot fill 10 bytes/],
  ['mov ax, bx+1', 1, /square brackets/],
  ['mov ax, [bx+cx]', 1, /16-bit address/],
  ['mov ax, [bx&1]', 1, /'&' cannot take/],
  ['x: dw x>>8', 1, /only numbers, not addresses/],
  ['x: dw x+x', 1, /a label plus a number/],
  ['a: nop ¦ section .data ¦ b: nop ¦ section .x ¦ dw b-a', 5, /two labels of one section/],
  ['jmp short x ¦ times 128 nop ¦ x:', 1, /short jump is out of range/],
  ['x: times 127 nop ¦ loop x', 2, /short jump is out of range/],
  ['times 3 nop ¦ times 2-($-$$) db 0', 2, /the count is -1/],
  ['jmp x ¦ times 200 nop ¦ x: times 202-($-$$) db 0', 3, /the count is -1/],
  ['x: times x db 0', 1, /found an address/],
  ['c equ b-a+1 ¦ a: resb c ¦ b:', 2, /never settles/],
  ['times n db 0 ¦ n equ 1', 1, /'n' is not defined before this line/],
  ['org 1 ¦ org 2', 2, /only one origin/],
  ['bits 8', 1, /16, 32 or 64/],
  ['align 3', 1, /power of two/],
  ['[bogus]', 1, /unknown directive 'bogus'/],
  ['struc s ¦ db 1 ¦ endstruc', 2, /can only reserve space/],
  ['struc s ¦ .a resb 1 ¦ endstruc ¦ istruc s ¦ at s.a, dw 1 ¦ iend', 6, /runs 1 bytes past/],
  ['db 1, 2 ¦ section x start=1 ¦ db 3', 2, /'x' overlaps '.text'/],
  ['section x follows=y ¦ db 1', 1, /follows 'y'/],
  ['extern x ¦ dw x', 1, /'x' is not defined/],
  ['dw seg x ¦ x:', 1, /segments/],
  ['incbin "absent.bin"', 1, /cannot include 'absent.bin'/],
  ['%include "absent.inc"', 1, /cannot include 'absent.inc'/],
  ['%if x ¦ %endif ¦ x equ 1', 1, /'x' is not defined before this line/],
  ['nop ¦ %if 1 ¦ nop', 2, /has no %endif/],
  ['%endif', 1, /has no %if/],
  ['%macro m 0 ¦ nop', 1, /has no %endmacro/],
  ['%rep 2 ¦ nop', 1, /has no %endrep/],
  ['%endrep', 1, /has no %rep/],
  ['%macro m ¦ %endmacro', 1, /the number of parameters/],
  ['%macro m 2 ¦ %endmacro ¦ m 1', 3, /the macro 'm' takes 2/],
  ['%macro m 1 ¦ m %1 ¦ %endmacro ¦ m 1', 2, /cannot call itself/],
  ['%macro m 1 ¦ j%-1 $ ¦ %endmacro ¦ m ax', 2, /not a condition code/],
  ['db 7%2', 1, /only inside a macro/],
  ['%defin x 1', 1, /did you mean '%define'/],
  ['%pop', 1, /no context/],
  ['%$x: nop', 1, /needs a context/],
  ['%define n 5 ¦ %error n is wrong', 2, /5 is wrong/],
  ['%rep 1000001 ¦ %endrep', 1, /at most 1000000 times/],
].map(([source, line, cause]) => ({ source: parts(source)[0], line, cause }));

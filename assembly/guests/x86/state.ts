// The processor's registers, contexts, traps and services. The host reads this file too, so it imports nothing.

export enum Gpr {
  Ax,
  Cx,
  Dx,
  Bx,
  Sp,
  Bp,
  Si,
  Di,
  R11 = 11,
}

export enum Segment {
  Es,
  Cs,
  Ss,
  Ds,
  Fs,
  Gs,
}

/** Sixteen of eight bytes. */
export const GPR: u32 = 0;

// The six arithmetic flags are worked out from these when they are read: see flag-recipe.ts.
export const FLAG_RECIPE: u32 = 0x80;
export const FLAG_A: u32 = 0x88;
export const FLAG_B: u32 = 0x90;
export const STEPPED: u32 = 0x98;
export const ROTATED: u32 = 0xa0;
export const GIVEN_CARRY: u32 = 0xa8;
/** The rest of rflags. */
export const CONTROL_FLAGS: u32 = 0xb0;
/** Flags that a helper has computed, while its instruction may still fault. */
export const PENDING_FLAGS: u32 = 0xb4;

/** By Segment: eight bytes each, and four. */
export const SEGMENT_BASES: u32 = 0xb8;
export const SELECTORS: u32 = 0xe8;

/** Sixteen of sixteen bytes. */
export const XMM: u32 = 0x100;

/** Eight physical registers of sixteen bytes: a significand, which is also the MMX register; then sign and exponent. */
export const X87_REGISTERS: u32 = 0x200;
export const X87_CONTROL: u32 = 0x280;
/** The status word, less the top of the stack. */
export const X87_STATUS: u32 = 0x284;
export const X87_TOP: u32 = 0x288;
/** A bit for each physical register that is not empty. */
export const X87_TAGS: u32 = 0x28c;
/** 112 bytes for the x87 unit's own use. */
export const X87_SCRATCH: u32 = 0x290;

/** The bits of MXCSR that the engine's float environment does not hold. */
export const MXCSR_REST: u32 = 0x300;
/** 112 bytes for the vector unit's own use. */
export const VECTOR_SCRATCH: u32 = 0x310;

/** The global descriptor table of a user-mode machine, in the processor's own format. */
export const DESCRIPTORS: u32 = 0x380;
export const DESCRIPTOR_COUNT: u32 = 16;

/** A thread is all that precedes this, with the float environment, the pc and the context. */
export const THREAD_SIZE: u32 = 0x400;

/** An `fxsave` image, on its way to or from the host. */
export const FLOAT_IMAGE: u32 = 0x400;
export const FLOAT_IMAGE_SIZE: u32 = 512;

export enum Flag {
  Carry = 1,
  AlwaysSet = 2,
  Parity = 4,
  Auxiliary = 0x10,
  Zero = 0x40,
  Sign = 0x80,
  Trap = 0x100,
  Interrupt = 0x200,
  Direction = 0x400,
  Overflow = 0x800,
  IoRing = 0x3000,
  NestedTask = 0x4000,
  Virtual = 0x20000,
  AlignmentCheck = 0x40000,
  Id = 0x200000,
  Arithmetic = Carry | Parity | Auxiliary | Zero | Sign | Overflow,
  /** What `popf` changes in user mode. */
  OfUser = Arithmetic | Trap | Direction | NestedTask | AlignmentCheck | Id,
}

export const IO_RING_SHIFT: u32 = 12;

/** Between its mode and these flags, a context may say what FLAG_RECIPE holds. The host clears that when it sets the flags. */
export enum Context {
  Code64 = 0,
  Code32 = 1,
  Code16 = 2,
  CodeMask = 3,
  /** The stack pointer is `sp`. */
  Stack16 = 4,
  /** Some segment besides fs and gs has a base. */
  Segmented = 8,
  ModeMask = 15,
  /** On a PC, in place of all those: see pc/modes.ts. */
  ModeNumber = 0xff,
  /** On a PC: no interrupt may come before this instruction. */
  Shadow = 0x4000,
  /** A repeated string instruction has begun, and its count is not zero. */
  Repeating = 0x8000,
}

/** These follow the engine's own. */
export enum X86Trap {
  DivideError = 8,
  Debug,
  Breakpoint,
  Overflow,
  BoundRange,
  InvalidOpcode,
  GeneralProtection,
  /** A general protection fault, for an instruction that only the kernel may run. */
  Privileged,
  /** FAR_ADDRESS holds an address at which no guest has memory. */
  FarAccess,
  FarJump,
}

export enum Service {
  /** `syscall`, which has already set rcx and r11. */
  SystemCall,
  /** `int 0x80` */
  LegacySystemCall,
  ReadTimeStamp,
}

/** The services of a PC, and the system instructions that need none. */
export enum Request {
  MovToSegment,
  PopSegment,
  LoadFarPointer,
  JmpFar,
  CallFar,
  RetFar,
  Iret,

  // In the order of their mnemonics.
  Lar,
  Lsl,
  Verr,
  Verw,

  Int,
  Int1,
  Int3,
  Into,
  Syscall,
  Sysenter,
  Rdtsc,
  HostCall,
  In,
  Out,
  Ins,
  Outs,
  Cli,
  Sti,

  // The rest are for ring 0.
  Hlt,
  Sysret,
  Sysexit,
  Lgdt,
  Lidt,
  Lldt,
  Ltr,
  Lmsw,
  Clts,
  MovToControl,
  MovToDebug,
  Rdmsr,
  Wrmsr,
  Rdpmc,
  Swapgs,
  /** `invd`, `wbinvd` and `invlpg` */
  Invalidate,
}

/** With a byte after it, this makes Request.HostCall. No processor has such an instruction. */
export const HOST_CALL_OPCODE: u32 = 0x0f04;

export enum Helper {
  ReadFlags,
  RotateThroughCarry,
  AdjustDecimal,
  DivideUnsigned,
  DivideSigned,
  SkipAhead,
  Identify,
  LoadSegment,
  InspectDescriptor,
  ReadMode,
  /** Returns its operand, as the trap to raise. */
  Raise,
  /** Returns PcTrap.Finished, with its operand as NEXT_IP. */
  Finish,
  /** Returns the context, once a far transfer without descriptors has loaded cs. */
  FollowCodeSegment,
  /** Each unit numbers its own from here. */
  FirstOfX87 = 32,
  FirstOfVector = 128,
}

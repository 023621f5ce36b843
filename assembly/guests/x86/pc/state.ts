// What the processor of a PC has beyond user mode. The host reads this file too, so it imports nothing.

/** Among the front end's settings: not zero on a PC. */
export const IS_PC: u32 = 0x2000;

/** By Segment, four bytes each: the last offset, and the Rights of the descriptor that was loaded. */
export const SEGMENT_LIMITS: u32 = 0x600;
export const SEGMENT_RIGHTS: u32 = 0x618;
/** What follows from those: the first offset that a segment has, and in eight bytes, how many from there on it allows. */
export const SEGMENT_STARTS: u32 = 0x630;
export const READABLE_BYTES: u32 = 0x648;
export const WRITABLE_BYTES: u32 = 0x678;

/** By Table: eight bytes each, four, and four. */
export const TABLE_BASES: u32 = 0x6a8;
export const TABLE_LIMITS: u32 = 0x6c8;
export const TABLE_SELECTORS: u32 = 0x6d8;

export enum Table {
  Global,
  Interrupt,
  Local,
  Task,
}

/** By number, eight bytes each. */
export const CONTROL_REGISTERS: u32 = 0x6e8;
export const DEBUG_REGISTERS: u32 = 0x730;
export const KERNEL_GS_BASE: u32 = 0x770;
export const EFER: u32 = 0x778;
/** The current privilege level. */
export const RING: u32 = 0x77c;
/** The engine's pc is the low half of the instruction's linear address, and this is the other. */
export const PC_HIGH: u32 = 0x780;
export const IS_A20_OFF: u32 = 0x784;
/** The flags that need the host as soon as they are set: the trap flag, and the interrupt flag while a request waits. */
export const URGENT_FLAGS: u32 = 0x788;

/** What an instruction hands to its Request: a Detail, and two operands of eight bytes. */
export const DETAIL: u32 = 0x78c;
export const FIRST_OPERAND: u32 = 0x790;
export const SECOND_OPERAND: u32 = 0x798;
/** For PcTrap.Finished. */
export const NEXT_IP: u32 = 0x7a0;
/** Up to eight bytes that the host reads or writes at a linear address. */
export const LINEAR_DATA: u32 = 0x7a8;

/** The last page fault: its address and error code, and the entry that refused it, with its place and its level's shift. */
export const FAULT_ADDRESS: u32 = 0x7b0;
export const FAULT_ENTRY: u32 = 0x7b8;
export const FAULT_CODE: u32 = 0x7c0;
export const FAULT_PLACE: u32 = 0x7c4;
export const FAULT_SHIFT: u32 = 0x7c8;

/** A Mode, as `enterMode` last found it. */
export const CURRENT_MODE: u32 = 0x7e0;

/** The modes that contexts stand for are in pages of the window, beyond the most memory that a PC can have. */
export const MODE_TABLE: u32 = 0x1000_0000;
export const MODE_SIZE: u32 = 32;
export const MODE_COUNT: u32 = 256;

/** These go with Context's code size and Stack16. */
export enum Feature {
  Pc = 0x10,
  /** Selectors name descriptors: neither real nor virtual-8086 mode. */
  Protected = 0x20,
  Virtual = 0x40,
  /** The ring is not 0, and for the second, it is 3. */
  Unprivileged = 0x80,
  User = 0x100,
  /** The ring is at most IOPL. */
  MayMask = 0x200,
  Stepping = 0x400,
  /** These instructions raise exception 7, or the last two, 6. */
  X87Unavailable = 0x800,
  WaitUnavailable = 0x1000,
  VectorsUnavailable = 0x2000,
  MmxUndefined = 0x4000,
  SseUndefined = 0x8000,
  /** Shifted by a Segment: it has no base, and allows every access. */
  FlatSegment = 0x10000,
}

/** How linear addresses become physical ones. With none of these, they are the same. */
export enum Paging {
  Enabled = 1,
  LargePages = 2,
  Extended = 4,
  Long = 8,
  NoExecute = 0x10,
  WriteProtect = 0x20,
  A20Off = 0x40,
}

export enum Cr0 {
  Protected = 1,
  MonitorCoprocessor = 2,
  Emulation = 4,
  TaskSwitched = 8,
  ExtensionType = 0x10,
  NumericError = 0x20,
  WriteProtect = 0x1_0000,
  AlignmentMask = 0x4_0000,
  NotWriteThrough = 0x2000_0000,
  CacheDisable = 0x4000_0000,
  Paging = 1 << 31,
}

export enum Cr4 {
  TimeStampDisable = 4,
  LargePages = 0x10,
  AddressExtension = 0x20,
  FloatImages = 0x200,
  SimdExceptions = 0x400,
}

export enum Efer {
  SystemCalls = 1,
  LongEnabled = 0x100,
  LongActive = 0x400,
  NoExecute = 0x800,
}

/** The bits of a descriptor's high word that are neither base nor limit. */
export enum Rights {
  Accessed = 0x100,
  WritableOrReadable = 0x200,
  ConformingOrDown = 0x400,
  Code = 0x800,
  NotSystem = 0x1000,
  Ring = 0x6000,
  Present = 0x8000,
  Long = 0x20_0000,
  Big = 0x40_0000,
  LimitInPages = 0x80_0000,
  All = 0xf0_ff00,
}

/** The first five are the bits of a page fault's error code. */
export enum Access {
  Present = 1,
  Write = 2,
  User = 4,
  Reserved = 8,
  Fetch = 0x10,
  /** Changes nothing, and so fails where it would have to set an accessed or dirty bit. */
  Probe = 0x100,
  /** Changes nothing, and needs no right. */
  Peek = 0x200,
  /** The TLB will keep the result. */
  Kept = 0x400,
}

/** These follow X86Trap. */
export enum PcTrap {
  PageFault = 32,
  NotCanonical,
  /** The instruction's page, or the next, has yet to be marked as accessed, or cannot be fetched from. */
  Fetch,
  FetchFromNextPage,
  /** The instruction, or the target of its jump, lies beyond the code segment's limit. */
  CodeLimit,
  JumpLimit,
  /** The instruction depends on IOPL. */
  Sensitive,
  Unavailable,
  Disabled,
  X87Error,
  /** A repeated string instruction has done one element, with the trap flag set. */
  ElementDone,
  /** The instruction has had all its effects, but is not counted. Go on at NEXT_IP; for the second, in a shadow. */
  Finished,
  FinishedInShadow,
  /** Plus a Segment, which refused a read or a write. */
  SegmentRead = 48,
  SegmentWrite = 56,
}

/** The shifts of DETAIL's fields, which have four bits each. Sizes are in bytes. */
export enum Detail {
  OperandSize = 0,
  AddressSize = 4,
  Segment = 8,
  Register = 12,
  IsRepeated = 16,
}

export const DETAIL_MASK: u32 = 15;

/** The addresses from which the BIOS can call the host. */
export const ROM_START: u32 = 0xf_0000;
export const ROM_SIZE: u32 = 0x1_0000;

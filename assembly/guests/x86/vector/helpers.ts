import { Helper } from '../state';

export enum VectorHelper {
  ReadMxcsr = Helper.FirstOfVector,
  WriteMxcsr,
  Crc32,
  MatchText,
  Reciprocals,
  ReciprocalRoots,
  /** Each instruction has one: this, plus its suffix's place in `THREE_D_NOW_SUFFIXES`. */
  FirstOfThreeDNow,
}

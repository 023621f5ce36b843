/** Of a program's own file, and of each that it includes. */
export const MAX_PROGRAM_FILE_BYTES = 256 << 20;

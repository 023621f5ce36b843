/** The guest is an ordinary user's only process, and has the same numbers in every run. */
export const PROCESS_ID = 100;
export const PARENT_ID = 1;
export const USER_ID = 1000;
export const GROUP_ID = 1000;

/** USER_HZ, the unit of `times`. */
export const TICKS_PER_SECOND = 100;

export const MAX_THREAD_NAME_BYTES = 15;

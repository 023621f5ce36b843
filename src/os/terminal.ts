/** The terminal that a console's streams may be attached to. Whatever a guest changes is put back when it ends. */
export interface Terminal {
  /** Undefined unless output goes to the terminal. */
  size(): { columns: number; rows: number } | undefined;
  /** From 0. Throws Blocked until the terminal has answered; undefined if it cannot be asked, or does not answer. */
  cursor(): { column: number; row: number } | undefined;
  /**
   * If input comes from the terminal: from now on, each key arrives as it is pressed, unechoed. Enter is a line feed,
   * and Backspace is 8. Ctrl-C and Ctrl-Z keep their meaning.
   */
  useRawKeys(): void;
  /** A control sequence that undoes one which the guest has sent, or a function that will make one. */
  writeAtEnd(sequence: string | (() => string)): void;
}

/** For a guest that asks when there is no terminal to answer. */
export const USUAL_TERMINAL_SIZE = { columns: 80, rows: 24 };

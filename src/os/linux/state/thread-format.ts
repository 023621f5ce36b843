/** Between a waiting thread's registers, as the engine lays them out, and as a snapshot holds them. */
export interface ThreadFormat {
  save(registers: unknown): object;
  restore(saved: object): unknown;
}

/** Borrows the processor for the conversion. */
export function threadFormatOf<
  Registers,
  Cpu extends { saveThread(): Registers; restoreThread(registers: Registers): void },
  Saved extends object,
>(cpu: Cpu, saveCpu: (cpu: Cpu) => Saved, restoreCpu: (cpu: Cpu, saved: Saved) => void): ThreadFormat {
  const borrowing = <Result>(use: () => Result): Result => {
    const own = cpu.saveThread();
    try {
      return use();
    } finally {
      cpu.restoreThread(own);
    }
  };
  return {
    save: (registers) => borrowing(() => (cpu.restoreThread(registers as Registers), saveCpu(cpu))),
    restore: (saved) => borrowing(() => (restoreCpu(cpu, saved as Saved), cpu.saveThread())),
  };
}

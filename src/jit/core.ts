import { WINDOW, type Exit } from '../../assembly/layout.js';

const WASM_PAGE_SIZE = 65536;

/** The functions of assembly/engine/exports.ts. A block is its address; booleans come back as 0 or 1. */
export interface CoreExports {
  table: WebAssembly.Table;
  run(instructions: number, exact: boolean): Exit;
  instructionsInSlice(): number;
  takeInterpretedCount(): number;
  requestStop(): void;
  undoService(): void;
  reset(keepCode: boolean): number;
  takeCodeBack(): void;
  residentBytes(): number;

  mapPages(first: number, count: number, flags: number): void;
  protectPages(first: number, count: number, rights: number): void;
  prepareWrite(address: number, length: number): number;
  setDirtyLimit(pages: number): void;
  dirtyPageCount(): number;

  applyHooks(): void;
  journalLength(): number;
  emptyJournal(): void;
  restorePage(page: number, flags: number): void;

  blockAt(pc: number, context: number, decode: boolean): number;
  nextBlock(block: number): number;
  dropAllBlocks(): void;
  executionsOf(block: number): number;
  setInitialHeat(heat: number): void;
  setHeat(block: number, heat: number): void;
  takeHot(): number;
  isWaiting(block: number): number;
  setSlot(block: number, slot: number): void;
  watch(block: number): void;

  // For translated code.
  dispatch(target: bigint, expected: bigint, depthLeft: number): bigint;
  helper(id: number, a: bigint, b: bigint): bigint;
  slowFloat(op: number, flags: number, a: bigint, b: bigint): bigint;
}

/** The functions of assembly/engine/host.ts. Addresses arrive as signed numbers. */
export type CoreImports = {
  serve(): void;
  readDevice(address: number, size: number): boolean;
  writeDevice(address: number, size: number): boolean;
  blockDropped(pc: number, context: number): void;
};

/** Room for a core whose guest can map the addresses below `windowSize`. It is only address space until it is written. */
export function createCoreMemory(windowSize: number): WebAssembly.Memory {
  const pages = Math.ceil((WINDOW + windowSize) / WASM_PAGE_SIZE);
  return new WebAssembly.Memory({ initial: pages, maximum: pages });
}

/** An instance of a guest's core. Its memory never grows, so the views stay valid. */
export class Core {
  readonly exports: CoreExports;
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** Whoever is using the core. */
  host?: CoreImports;
  private readonly ownFunctions: number;

  constructor(
    readonly module: WebAssembly.Module,
    readonly memory: WebAssembly.Memory,
  ) {
    const host: CoreImports = {
      serve: () => this.host!.serve(),
      readDevice: (address, size) => this.host!.readDevice(address, size),
      writeDevice: (address, size) => this.host!.writeDevice(address, size),
      blockDropped: (pc, context) => this.host!.blockDropped(pc, context),
    };
    this.exports = new WebAssembly.Instance(module, { env: { memory }, host }).exports as unknown as CoreExports;
    this.bytes = new Uint8Array(memory.buffer);
    this.view = new DataView(memory.buffer);
    this.ownFunctions = this.exports.table.length;
  }

  get hasTranslations(): boolean {
    return this.exports.table.length > this.ownFunctions;
  }

  word(address: number): number {
    return this.view.getUint32(address, true);
  }

  setWord(address: number, value: number): void {
    this.view.setUint32(address, value, true);
  }
}

const NOT_STARTED = -1;
const CLOSED = 1 << 30;
const [POSITION, TIME_LIMIT] = [0, 1];

/** Memory that a worker shares with the pool. It says which job is running, even after that job has killed the worker. */
export class ChunkCursor {
  private readonly cells: Int32Array;

  constructor(readonly buffer: SharedArrayBuffer) {
    this.cells = new Int32Array(buffer);
  }

  static create(): ChunkCursor {
    const cursor = new ChunkCursor(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT));
    cursor.cells[POSITION] = NOT_STARTED;
    return cursor;
  }

  /** The job that is running, if one has started. */
  get position(): number | undefined {
    const cell = Atomics.load(this.cells, POSITION);
    return cell === NOT_STARTED ? undefined : cell & ~CLOSED;
  }

  get timeLimitMs(): number {
    return 1000 * Atomics.load(this.cells, TIME_LIMIT);
  }

  set timeLimitMs(value: number) {
    Atomics.store(this.cells, TIME_LIMIT, Math.min(Math.ceil(value / 1000), 2 ** 31 - 1));
  }

  /** The worker asks to start each job in turn. */
  advanceTo(position: number): boolean {
    return Atomics.compareExchange(this.cells, POSITION, position - 1, position) === position - 1;
  }

  /** Makes the running job the last, and gives its position. One must have started. */
  close(): number {
    return Atomics.or(this.cells, POSITION, CLOSED) & ~CLOSED;
  }
}

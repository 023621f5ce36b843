/** A machine's state at one moment. `machine.snapshot()` makes one. */
export class Snapshot {
  /** @internal */
  constructor(
    /** @internal */
    readonly owner: object,
    /** @internal */
    readonly restore: () => void,
    private readonly encode: () => Promise<Uint8Array>,
  ) {}

  /** The bytes of a file that `machine.load` takes, in any process and in every later release. */
  save(): Promise<Uint8Array> {
    return this.encode();
  }
}

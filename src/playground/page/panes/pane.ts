/** A view of the machine. It is refreshed only while it can be seen. */
export interface Pane {
  readonly element: HTMLElement;
  refresh(): Promise<void>;
  /** Another program has been opened. */
  clear(): void;
}

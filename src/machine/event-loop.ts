/** Lets timers, input and a page's rendering have their turn. */
export function turnEventLoop(): Promise<void> {
  if (typeof setImmediate === 'function') return new Promise((resume) => setImmediate(resume));
  // A browser holds a timer back for 4 ms, and for a second in a hidden tab, but delivers a message at once.
  return new Promise((resume) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resume(port1.close());
    port2.postMessage(undefined);
  });
}

/** setTimeout fires at once for anything longer. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

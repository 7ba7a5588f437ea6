const PAUSE_EVERY_MS = 100;

/** Work that is all in memory never waits. Awaiting the result now and then lets a signal or a timer be heard. */
export function pauser(): () => Promise<void> {
  let paused = performance.now();
  return async () => {
    if (performance.now() - paused < PAUSE_EVERY_MS) return;
    await nextTurn();
    paused = performance.now();
  };
}

/** Resolves once the event loop has had a turn. */
export function nextTurn(): Promise<void> {
  // In Node, callers that take turns at timers keep one always due, and no input or output is ever handled.
  return new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(() => resolve()));
}

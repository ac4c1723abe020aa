/**
 * Puts the process's timers and `performance.now` on a run's queue. Drivers and emulators then keep the simulation's
 * time, with no change to their code. The queue itself imports its timers, so it keeps the real ones.
 */
export function keepVirtualTime(queue) {
  const { clearTimeout } = globalThis;
  const start = (repeats) => (action, milliseconds) => {
    // As Node does, it counts whole milliseconds, and at least one.
    const seconds = Math.max(1, Math.trunc(milliseconds) || 1) / 1000;
    const timer = { unref: () => timer };
    const fire = () => {
      if (repeats) timer.cancel = queue.after(seconds, fire);
      action();
    };
    timer.cancel = queue.after(seconds, fire);
    return timer;
  };
  const clear = (timer) => (timer?.cancel ? timer.cancel() : clearTimeout(timer));
  Object.assign(globalThis, { setTimeout: start(false), setInterval: start(true) });
  Object.assign(globalThis, { clearTimeout: clear, clearInterval: clear });
  performance.now = () => queue.now() * 1000;
}

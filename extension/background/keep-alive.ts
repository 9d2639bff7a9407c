import browser from 'webextension-polyfill';

/** Both browsers stop a background that has been idle for 30 s. Any call to an extension API resets that clock. */
const PING_MS = 20_000;

const holders = new Set<object>();
let timer: ReturnType<typeof setInterval> | undefined;

/** The background runs for as long as any holder needs it. */
export function keepAliveWhile(holder: object, isNeeded: boolean): void {
  if (isNeeded) holders.add(holder);
  else holders.delete(holder);
  if (holders.size > 0) timer ??= setInterval(() => browser.runtime.getPlatformInfo(), PING_MS);
  else {
    clearInterval(timer);
    timer = undefined;
  }
}

/** Keeps the background running until `work` has settled. */
export function keepAlive<T>(work: Promise<T>): Promise<T> {
  keepAliveWhile(work, true);
  return work.finally(() => keepAliveWhile(work, false));
}

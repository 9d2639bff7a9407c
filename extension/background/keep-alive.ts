import browser from 'webextension-polyfill';

/** Both browsers stop a background that has been idle for 30 s. Any call to an extension API resets that clock. */
const PING_MS = 20_000;

let holders = 0;
let timer: ReturnType<typeof setInterval> | undefined;

/** Keeps the background running until `work` has settled. */
export async function keepAlive<T>(work: Promise<T>): Promise<T> {
  if (holders++ === 0) timer = setInterval(() => browser.runtime.getPlatformInfo(), PING_MS);
  try {
    return await work;
  } finally {
    if (--holders === 0) clearInterval(timer);
  }
}

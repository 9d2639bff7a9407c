/**
 * Firefox throws away a worker's compiled code five seconds after the worker falls idle, and timers do not prevent it. So a
 * reply that comes after a pause would be parsed and hashed by the interpreter. Reading a made-up one while the real one is
 * on its way has that code compiled by the time it arrives.
 */
import { monotonicNow } from '../../src/base/async.js';
import { type Fetch, readMadeUpData } from '../../src/host.js';

const PAUSE_MS = 1000;
/** The other requests of the same read leave first. */
const DELAY_MS = 20;

/** `fetch`, but the first request after a pause also sets off `warmUp`. */
export function warmingUp(fetch: Fetch, warmUp: () => unknown = readMadeUpData): Fetch {
  let lastSentAt = Number.NEGATIVE_INFINITY;
  return (url, init) => {
    if (monotonicNow() - lastSentAt > PAUSE_MS) setTimeout(warmUp, DELAY_MS);
    lastSentAt = monotonicNow();
    return fetch(url, init);
  };
}

import { afterEach, beforeEach, vi } from 'vitest';

/** Time stands still until the client has nothing left to compute, so waits cost nothing and counts are the same on any machine. */
export function onFakeTime() {
  beforeEach(() => {
    vi.useFakeTimers();
    vi.spyOn(crypto.subtle, 'importKey').mockRejectedValue(new Error('WebCrypto would answer on the real clock'));
  });
  afterEach(() => {
    vi.useRealTimers();
    vi.restoreAllMocks();
  });
}

/** Lets time pass until the promise has settled. */
export async function settle(promise) {
  let isDone = false;
  const finish = () => {
    isDone = true;
  };
  promise.then(finish, finish);
  await vi.advanceTimersByTimeAsync(0);
  while (!isDone) await vi.advanceTimersToNextTimerAsync();
  return promise;
}

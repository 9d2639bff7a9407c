import { expect, test, vi } from 'vitest';
import { sleep } from '../../src/base/async.js';
import { onFakeTime, settle } from '../support/fake-time.js';
import { b64, setUp } from '../support/network.js';
import { refused } from '../support/refusal.js';

onFakeTime();

test.each([0, 100])(
  "a read that joins another's proof after %i ms does not inherit the failure of that one's block",
  async (pauseMs) => {
    let offset = 3_600_000;
    using net = setUp({ now: () => Date.now() + offset });
    // Late, and not held until the second read has its block: that block's call may be in the same batch.
    net.node.http = async (body) => {
      if (JSON.stringify(body).includes('abci_query')) await sleep(1000);
    };
    await refused(settle(net.read()), 'STALE');
    await vi.advanceTimersByTimeAsync(pauseMs);
    offset = 0;
    expect((await settle(net.read())).value).toBe(b64('100'));
  },
);

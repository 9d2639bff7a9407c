import { sleep } from '../../src/base/async.js';
import { countRoundTrips } from '../support/round-trips.js';

let count = 0;
export const freshKeys = (many = 1) => Array.from({ length: many }, () => `key-${(++count * 7919) % 30_000}`);

/** A primary and a witness on a new chain of 1000 blocks, trusted from block 100. Dispose of it with `await using`. */
export async function startNetwork(server, settings = {}) {
  const options = await server.call('start', { chainId: `bench-${++count}`, ...settings });
  const { chainId } = options;
  return {
    options,
    tip: 1000,
    async produce(...args) {
      this.tip = await server.call('produce', chainId, ...args);
    },
    takeLog: () => server.call('takeLog', chainId),

    /** Round trips are those that the answer waited for. Bytes include what was fetched beside or just after it. */
    async measure(client, job) {
      await this.takeLog();
      const { started, ended, cpuMs } = await client.work({ tip: this.tip, ...job });
      await sleep(150);
      const log = (await this.takeLog()).filter(
        (request) => request.started >= started && request.started <= ended + 20,
      );
      const kB = log.reduce((sum, { bytes }) => sum + bytes, 0) / 1000;
      return {
        ms: ended - started,
        cpuMs,
        kB,
        roundTrips: countRoundTrips(log.filter((request) => request.ended <= ended)),
      };
    },
    [Symbol.asyncDispose]: () => server.call('stop', chainId),
  };
}

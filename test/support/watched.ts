import { sleep } from '../../src/base/async.js';
import { settle } from './fake-time.js';
import { setUp } from './network.js';
import { countRoundTrips } from './round-trips.js';

/** A network with 100 ms for each request, on fake time. `cost(work)` counts what the work waited for, and `log` has all. */
export function watched(options) {
  const net = setUp({ nodes: 2, ...options });
  const log = [];
  for (const node of net.nodes) {
    node.http = async (body, reply) => {
      const started = performance.now();
      await sleep(100);
      const text = await reply().text();
      log.push({
        started,
        bytes: JSON.stringify(body).length + text.length,
        ended: performance.now(),
        methods: [body].flat().map(({ method }) => method),
      });
      return new Response(text);
    };
  }
  async function cost(work) {
    log.length = 0;
    await settle(work());
    return {
      roundTrips: countRoundTrips(log),
      requests: log.length,
      methods: log.flatMap(({ methods }) => methods).sort(),
    };
  }
  return { ...net, cost, log };
}

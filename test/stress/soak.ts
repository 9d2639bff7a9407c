/** Queries over real loopback HTTP, against four endpoints that misbehave at random and two that are honest. */
import { json } from 'node:stream/consumers';
import { AppState } from '../../demo/chain/app-state.js';
import { equalMembers } from '../../demo/chain/signers.js';
import { SimulatedChain } from '../../demo/chain/simulated-chain.js';
import { SimulatedNode } from '../../demo/chain/simulated-node.js';
import { sendJson, serve } from '../../demo/loopback.js';
import { sleep, withDeadline } from '../../src/base/async.js';
import { toBase64, utf8 } from '../../src/base/bytes.js';
import { createProvider } from '../../src/index.js';
import { seededRandom } from '../support/random.js';

const [UNRULY, HONEST] = [4, 2];
const CONCURRENCY = 16;
const HUNG_MS = 60_000;
const LONGEST_MS = 600_000;

function lie(replies) {
  for (const { result } of [replies].flat()) {
    const header = result?.header ?? result?.signed_header?.header;
    if (header) header.app_hash = 'AB'.repeat(32);
    if (result?.response) result.response.value = btoa('a lie');
    if (result?.validators) result.validators[0].voting_power = '1';
  }
  return replies;
}

function unruly(node, random, faults) {
  const ACTS = {
    stall() {},
    reset: (response) => response.destroy(),
    'rate limit': (response) => response.writeHead(429, random.pick([{}, { 'retry-after': '1' }])).end(),
    lag: (response, body) =>
      sendJson(response, Object.assign(new SimulatedNode(node.chain), { lag: 1 + random.below(5) }).respond(body)),
    lie: (response, body) => sendJson(response, lie(node.respond(body))),
  };
  return async (request, response) => {
    const body = await json(request);
    if (random.next() > 0.25) return sendJson(response, node.respond(body));
    const act = random.pick(Object.keys(ACTS));
    faults[act] = (faults[act] ?? 0) + 1;
    ACTS[act](response, body);
  };
}

export async function soak({ queries, seed, onProgress = () => {} }) {
  const random = seededRandom(seed);
  const keyOf = (index) => utf8(`key ${index}`);
  const chain = new SimulatedChain({
    height: 100,
    genesis: AppState.empty().with(Array.from({ length: 200 }, (_, i) => ['bank', keyOf(i), utf8(`first ${i}`)])),
    membersAt: (height) => equalMembers(7, Math.floor(height / 20)),
  });
  const producer = setInterval(() => chain.produce({ writes: [['acc', keyOf(0), utf8(String(chain.height))]] }), 500);
  const report = { answered: 0, wrong: 0, hung: 0, errors: {}, faults: {}, bans: 0, honestBans: 0 };
  const node = new SimulatedNode(chain);
  const honest = async (request, response) => sendJson(response, node.respond(await json(request)));
  const servers = await Promise.all(
    [...Array.from({ length: UNRULY }, () => unruly(node, random, report.faults)), ...Array(HONEST).fill(honest)].map(
      serve,
    ),
  );

  const { chainId } = chain;
  const provider = createProvider({
    chains: [
      { chainId, endpoints: servers.map(({ url }) => url), trust: chain.trustRoot(10), trustingPeriodSeconds: 86_400 },
    ],
  });
  // Left banned, the liars would drop out in the first seconds.
  async function pardon() {
    const banned = (await provider.inspect(chainId)).endpoints.map(({ state }) => state === 'banned');
    report.bans += banned.filter(Boolean).length;
    report.honestBans += banned.slice(UNRULY).filter(Boolean).length;
    await Promise.all(servers.filter((_, index) => banned[index]).map(({ url }) => provider.clearBans(chainId, url)));
  }
  const pardoner = setInterval(pardon, 1000);

  async function query() {
    const [store, key] = random.next() < 0.1 ? ['acc', keyOf(0)] : ['bank', keyOf(random.below(400))];
    const height = random.next() < 0.1 ? chain.height - 10 - random.below(60) : undefined;
    const { value, verification } = await provider.request({
      method: 'getState',
      params: { chainId, store, key: toBase64(key), height },
    });
    const truth = chain
      .block(height ?? verification.height)
      .state.stores.get(store)
      .get(key);
    const isRight =
      value === (truth ? toBase64(truth) : null) &&
      verification.blockHash === chain.block(verification.headerHeight).hash &&
      verification.witnesses > 0;
    return isRight ? 'answered' : 'wrong';
  }

  const started = performance.now();
  let asked = 0;
  await Promise.all(
    Array.from({ length: CONCURRENCY }, async () => {
      while (asked < queries && performance.now() - started < LONGEST_MS) {
        await onProgress(++asked);
        await withDeadline(query(), HUNG_MS, () => 'hung').then(
          (outcome) => report[outcome]++,
          ({ message }) => Object.assign(report.errors, { [message]: (report.errors[message] ?? 0) + 1 }),
        );
        await sleep(random.below(100));
      }
    }),
  );
  for (const timer of [producer, pardoner]) clearInterval(timer);
  await pardon();
  await provider.close();
  for (const server of servers) server.close();
  return { ...report, seconds: Math.round((performance.now() - started) / 1000) };
}

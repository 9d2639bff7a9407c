/** Each mangled input gives a typed error or the original's own answer. TENDERLIGHT_FUZZ multiplies the number of runs. */
import { expect, test } from 'vitest';
import { readPageMessage } from '../../extension/background/read-page-message.js';
import { utf8 } from '../../src/base/bytes.js';
import { ERROR_CODES, TenderlightError } from '../../src/index.js';
import { checkAppHash, evaluateStoreProof } from '../../src/proofs/multistore.js';
import { txHash } from '../../src/proofs/transactions.js';
import { parseRequest } from '../../src/provider/params.js';
import { alice, cosmosChain, simulatedTx } from '../support/cosmos.js';
import { b64, genesis, setUp } from '../support/network.js';
import { seededRandom } from '../support/random.js';

const SCALE = Number(process.env.TENDERLIGHT_FUZZ ?? 1);
const timeout = 60_000 * SCALE;
const ODD_VALUES = [
  null,
  true,
  0,
  -1,
  1.5,
  1e308,
  '',
  '0',
  '-1',
  '1e3',
  '9'.repeat(30),
  'AA==',
  'zz',
  '\ud800',
  '__proto__',
  [],
  [[]],
  [null],
  {},
  { length: 1e9 },
];

function mangleBytes(bytes, random) {
  const list = [...bytes];
  const at = random.below(list.length);
  random.pick([
    () => list.splice(at, 1, list[at] ^ (1 << random.below(8))),
    () => list.splice(at, 1 + random.below(40)),
    () => list.splice(at, 0, random.pick([0, 1, 0x20, 0x7f, 0x80, 0xff])),
    () => list.splice(at, 0, ...list.slice(random.below(list.length)).slice(0, 45)),
    () => list.splice(at),
  ])();
  return Uint8Array.from(list);
}

const slotsOf = (json) =>
  json && typeof json === 'object' ? Object.keys(json).flatMap((key) => [[json, key], ...slotsOf(json[key])]) : [];

function mangleJson(original, random) {
  if (random.next() < 0.25) return new TextDecoder().decode(mangleBytes(utf8(JSON.stringify(original)), random));
  const json = structuredClone(original);
  const [[parent, key], [otherParent, otherKey]] = [random.pick(slotsOf(json)), random.pick(slotsOf(json))];
  parent[key] = random.pick([
    () => undefined,
    () => random.pick(ODD_VALUES),
    () => structuredClone(otherParent[otherKey]),
    () => (Array.isArray(parent[key]) ? [...parent[key], ...parent[key]] : [parent[key]]),
  ])();
  return JSON.stringify(json);
}

function expectTyped(error, context) {
  expect(error, context).toBeInstanceOf(TenderlightError);
  expect(ERROR_CODES, context).toContain(error.code);
  expect(error.message, context).not.toContain('unexpectedly:');
}

const tx = simulatedTx('fuzzed');
const chain = cosmosChain({ height: 10 });
chain.produce({ txs: [simulatedTx('other', 3), tx] });
while (chain.height < 60) chain.produce({ timeMs: Date.now() - 500 });
const REQUESTS = [
  ['getHeader', { height: 2 }],
  ['getHeader', { height: 40 }],
  ['getBalances', { address: alice, height: 40 }],
  ['getDelegations', { address: alice, height: 40 }],
  ['getTx', { hash: txHash(tx.bytes) }],
  ['getRange', { store: 'bank', prefix: 'Ag==', limit: 2, height: 40 }],
  ['rpc', { method: 'block', params: { height: '11' } }],
];
const frozen = Date.now();

async function answerTo([method, params], http) {
  using net = setUp({ chain, now: () => frozen });
  net.node.http = (body) => http?.(body, net.node);
  return await net.ask(method, params);
}

test('RPC replies', { timeout }, async () => {
  const originals = await Promise.all(REQUESTS.map((request) => answerTo(request)));
  let errors = 0;
  for (let round = 0; round < 4 * SCALE; round++) {
    await Promise.all(
      Array.from({ length: 100 }, async (_, i) => {
        const seed = round * 100 + i;
        const random = seededRandom(seed);
        const index = random.below(REQUESTS.length);
        let left = random.below(4);
        const mangle = (body, node) =>
          left-- === 0 ? new Response(mangleJson(node.respond(body), random)) : undefined;
        const outcome = await answerTo(REQUESTS[index], mangle).catch((error) => error);
        if (outcome instanceof Error) expectTyped(outcome, `seed ${seed}, error ${++errors}`);
        else expect(outcome, `seed ${seed}`).toEqual(originals[index]);
      }),
    );
  }
  expect(errors).toBeGreaterThan(80 * SCALE);
});

test('proofs', { timeout }, () => {
  const random = seededRandom(1);
  const outcomes = { refused: 0, same: 0 };
  for (let run = 0; run < 5000 * SCALE; run++) {
    const key = utf8(random.pick(['a', 'alice', 'bob', 'empty', 'z']));
    const ops = genesis.prove('bank', key);
    const original = evaluateStoreProof({ store: 'bank', key, ops }).lookup;
    const op = random.pick(ops);
    op.data = mangleBytes(op.data, random);
    let proven;
    try {
      proven = evaluateStoreProof({ store: 'bank', key, ops });
      checkAppHash(proven.appHash, genesis.appHash);
    } catch (error) {
      expectTyped(error, `run ${run}`);
      outcomes.refused++;
      continue;
    }
    expect(proven.lookup, `run ${run}`).toEqual(original);
    outcomes.same++;
  }
  expect(outcomes.refused).toBeGreaterThan(outcomes.same);
});

test('page messages', { timeout }, () => {
  const random = seededRandom(2);
  const suggestion = { endpoints: ['https://a.test'], trust: chain.trustRoot(5), trustingPeriodSeconds: 60 };
  const proof = {
    store: 'bank',
    key: b64('k'),
    value: null,
    proofOps: { ops: [{ type: 't', key: 'AA==', data: 'AA==' }] },
  };
  const requests = [...REQUESTS, ['suggestChain', suggestion], ['verifyProof', proof]];
  let refusals = 0;
  for (let run = 0; run < 5000 * SCALE; run++) {
    const [method, params] = random.pick(requests);
    const message = readPageMessage(
      mangleJson({ id: 1, request: { method, params: { chainId: 'a-1', ...params } } }, random),
    );
    if (!message) continue;
    let parsed;
    try {
      parsed = parseRequest(message.request);
    } catch (error) {
      expectTyped(error, `run ${run}`);
      refusals++;
      continue;
    }
    expect([parsed.method, parsed.params.chainId], `run ${run}`).toEqual([
      message.request.method,
      message.request.params.chainId,
    ]);
  }
  expect(refusals).toBeGreaterThan(1000 * SCALE);
});

import { expect, test } from 'vitest';
import { txHash } from '../../src/proofs/transactions.js';
import { simulatedTx } from '../support/cosmos.js';
import { b64, setUp } from '../support/network.js';
import { refused } from '../support/refusal.js';

const seiAhead = (asked, tip) =>
  `height must be less than or equal to the head of the node's blockchain (requested height: ${asked}, blockchain height: ${tip})`;

/** The node's `commit` fails this many times, and then works. */
function stumbling(times, stumble) {
  const net = setUp();
  net.node.tamper.commit = () => (net.node.count('commit') <= times ? stumble() : undefined);
  return net;
}
const saying = (text) => () => {
  throw new Error(text);
};

test.each([
  [seiAhead(99, 30), /no block 99 yet; its latest is 30/],
  ['height is not available (requested height: 9, base height: 30)', /pruned block 9; its lowest height is 30/],
])('Sei\'s "%s" is about a height', async (text, message) => {
  using net = stumbling(Infinity, saying(text));
  await refused(net.ask('getHeader', { height: 30 }), 'HEIGHT_UNAVAILABLE', message);
  expect(net.node.count('commit')).toBe(1);
});

test.each([
  ["Sei's word for a height that is close", saying(seiAhead(30, 29))],
  ['a commit reply of nulls', () => ({ signed_header: { header: null, commit: null }, canonical: false })],
  ['a header without its commit', () => ({ signed_header: { header: {}, commit: null } })],
])('%s is lagging, and is tried again', async (_, stumble) => {
  using net = stumbling(2, stumble);
  expect((await net.ask('getHeader', { height: 30 })).value.height).toBe('30');
  expect(await net.endpointStates()).toEqual(['ready']);
});

const event = (type, spell) => ({ type, attributes: [{ key: spell('code'), value: spell('1234') }] });
const plain = (type) => event(type, String);

test.each([
  ['0.34.29', b64],
  ['0.37.4', String],
])('events of %s come in the spelling of 0.38, on opt-in', async (version, spell) => {
  using net = setUp();
  const tx = simulatedTx('paid');
  net.chain.produce({ txs: [tx] });
  net.chain.produce();
  net.node.version = version;
  const found = net.node.honest('tx_search', { query: `tx.hash='${txHash(tx.bytes)}'` });
  found.txs[0].tx_result.events = [event('transfer', spell)];
  net.node.tamper.tx_search = () => found;
  net.node.tamper.block_results = (result) => ({
    ...result,
    txs_results: [found.txs[0].tx_result],
    begin_block_events: [event('mint', spell)],
    end_block_events: [event('unbond', spell)],
    validator_updates: null,
  });
  const call = async (method, params) => (await net.ask('rpc', { method, params, allowUnverified: true })).value;

  expect((await call('tx_search', { query: 'tx.height=51' })).txs[0].tx_result.events).toEqual([plain('transfer')]);
  const results = await call('block_results', { height: '51' });
  expect(results).toMatchObject({
    txs_results: [{ events: [plain('transfer')] }],
    finalize_block_events: [plain('mint'), plain('unbond')],
    validator_updates: [],
  });
  expect(results).not.toHaveProperty('begin_block_events');
});

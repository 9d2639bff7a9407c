import { bech32 } from '@scure/base';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { toBase64 } from '../../src/base/bytes.js';
import { balanceKey } from '../../src/cosmos/keys.js';
import { createProvider } from '../../src/index.js';
import { describeWith } from '../support/needs.js';
import { b64 } from '../support/network.js';
import { refused } from '../support/refusal.js';
import { CHAIN_ID, startWasmd } from '../support/wasmd.js';

const holder = new Uint8Array(20).fill(7);

describeWith(['go'], 'state on a real wasmd', () => {
  let wasmd;
  let provider;
  const ask = (method, params, through = provider) =>
    through.request({ method, params: { chainId: CHAIN_ID, ...params } });

  beforeAll(async () => {
    // A power of 3,000,000,000 is in the range that cosmjs-types would encode wrongly.
    wasmd = await startWasmd({
      accounts: [[bech32.encodeFromBytes('wasm', holder), '12345stake']],
      stakes: ['3000000000000000'],
    });
    provider = createProvider({ chains: [wasmd.options] });
  }, 1_200_000);
  afterAll(() => Promise.all([provider?.close(), wasmd?.stop()]));

  test('a balance, under a validator whose power is between 2^31 and 2^32', async () => {
    expect((await wasmd.rpc('validators')).validators[0].voting_power).toBe('3000000000');
    expect((await ask('getState', { store: 'bank', key: toBase64(balanceKey(holder, 'stake')) })).value).toBe(
      b64('12345'),
    );
  });

  test.each([
    ['in the middle of a store', 'bank', balanceKey(holder, 'none')],
    ['before its first entry', 'bank', Uint8Array.of(0)],
    ['after its last', 'bank', Uint8Array.of(0xff)],
    ['beside an empty value', 'bank', Uint8Array.of(2, 0xff)],
    ['in an empty store', 'authz', Uint8Array.of(1)],
  ])('an absent key %s', async (_, store, key) => {
    expect((await ask('getState', { store, key: toBase64(key) })).value).toBeNull();
  });

  test.each(['skipping', 'sequential'])(
    "headers equal the node's own, forwards and backwards, %s",
    async (schedule) => {
      await wasmd.reach(30);
      const fresh = createProvider({ chains: [{ ...wasmd.options, schedule }] });
      for (const height of [30, 1, 5, 29]) {
        expect((await ask('getHeader', { height }, fresh)).value).toEqual(
          (await wasmd.rpc('header', { height: String(height) })).header,
        );
      }
      await fresh.close();
    },
  );

  test("the node's own errors are understood, and it is not blamed", async () => {
    await refused(ask('getHeader', { height: 1_000_000 }), 'HEIGHT_UNAVAILABLE', /its latest is \d+/);
    await refused(ask('getState', { store: 'bank', key: 'AA==', height: 1 }), 'HEIGHT_UNAVAILABLE');
    await refused(ask('getState', { store: 'nope', key: 'AA==' }), 'INVALID_REQUEST', /store/);
    expect(await ask('getStatus')).toMatchObject({ state: 'verified', endpoints: [{ state: 'ready' }] });
  });
});

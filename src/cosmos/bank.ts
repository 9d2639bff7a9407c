import { Coin } from 'cosmjs-types/cosmos/base/v1beta1/coin';
import { fromUtf8 } from '../base/bytes.js';
import type { Entry } from '../proofs/ics23.js';
import { readAll } from '../proofs/range.js';
import type { StateView } from '../proofs/state-view.js';
import type { Amount } from './answers.js';
import { decoding, expectLayout } from './decoding.js';
import { BALANCES, balanceKey, balancesPrefix, DENOM, supplyKey } from './keys.js';
import { type Layout, prepareLayoutCheck } from './layout.js';

/** From SDK 0.46 a balance is a bare number. Before that it is a Coin, which later versions still read. */
function readAmount(denom: string, value: Uint8Array): Amount {
  const text = fromUtf8(value);
  const coin = /^\d+$/.test(text) ? { denom, amount: text } : Coin.decode(value);
  expectLayout(coin.denom === denom && /^\d+$/.test(coin.amount));
  return { denom, amount: coin.amount };
}

function readBalance({ key, value }: Entry): Amount {
  const addressLength = key[BALANCES.length] ?? 0;
  const denom = fromUtf8(key.subarray(BALANCES.length + 1 + addressLength));
  expectLayout(addressLength > 0 && DENOM.test(denom));
  return readAmount(denom, value);
}

const BANK: Layout = {
  module: 'bank',
  store: 'bank',
  versions: { from: 2, to: 4 },
  samplePrefix: BALANCES,
  readSample: readBalance,
};

/** The bank deletes an amount when it reaches zero. */
async function amountAt(state: StateView, key: Uint8Array, denom: string): Promise<Amount> {
  const checkLayout = prepareLayoutCheck(state, BANK);
  const { value } = await state.lookup('bank', key);
  if (value) return decoding('amounts', () => readAmount(denom, value));
  await checkLayout();
  return { denom, amount: '0' };
}

export const getBalance = (state: StateView, address: Uint8Array, denom: string): Promise<Amount> =>
  amountAt(state, balanceKey(address, denom), denom);

export const getSupply = (state: StateView, denom: string): Promise<Amount> => amountAt(state, supplyKey(denom), denom);

export async function getBalances(state: StateView, address: Uint8Array): Promise<Amount[]> {
  const checkLayout = prepareLayoutCheck(state, BANK);
  const entries = await readAll(state, 'bank', balancesPrefix(address));
  await checkLayout();
  return decoding('balances', () => entries.map(readBalance));
}

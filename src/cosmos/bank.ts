import { Coin } from 'cosmjs-types/cosmos/base/v1beta1/coin';
import { EMPTY, fromUtf8 } from '../base/bytes.js';
import { bytesField, encodeMessage } from '../base/protobuf.js';
import type { Entry, Lookup } from '../proofs/ics23.js';
import { readAll } from '../proofs/range.js';
import type { Address } from './address.js';
import type { Amount } from './answers.js';
import { decoding, expectLayout } from './decoding.js';
import { BALANCES, balanceKey, balancesPrefix, DENOM, supplyKey, supplyOffsetKey } from './keys.js';
import { type Layout, prepareLayoutCheck } from './layout.js';
import { isSameList, WHOLE_LIST } from './node-lists.js';
import type { SdkState } from './sdk-state.js';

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
async function amountAt(state: SdkState, key: Uint8Array, denom: string): Promise<Amount> {
  const checkLayout = prepareLayoutCheck(state, BANK);
  const { value } = await state.lookup('bank', key);
  if (value) return decoding('amounts', () => readAmount(denom, value));
  await checkLayout();
  return { denom, amount: '0' };
}

function hasAmount(ours: Amount, response: Uint8Array | null): boolean {
  expectLayout(response);
  const { amount } = Coin.decode(bytesField(response, 1));
  expectLayout(amount);
  return amount === ours.amount;
}

export function getBalance(state: SdkState, address: Address, denom: string): Promise<Amount> {
  const query = { path: '/cosmos.bank.v1beta1.Query/Balance', request: encodeMessage({ 1: address.text, 2: denom }) };
  const ours = amountAt(state, balanceKey(address.bytes, denom), denom);
  return state.seconded({ ...query, agrees: hasAmount, isPersonal: true }, ours);
}

/** What has been minted and not burnt. It is what a contract is told, on a chain with offsets too. */
export const getMintedSupply = (state: SdkState, denom: string): Promise<Amount> =>
  amountAt(state, supplyKey(denom), denom);

export async function getSupply(state: SdkState, denom: string): Promise<Amount> {
  const minted = getMintedSupply(state, denom);
  const { supplyOffsets } = state.profile;
  if (!supplyOffsets) {
    const query = { path: '/cosmos.bank.v1beta1.Query/SupplyOf', request: encodeMessage({ 1: denom }) };
    return state.seconded({ ...query, agrees: hasAmount }, minted);
  }
  const offsetUnder = (prefix: number): Promise<Lookup> => state.lookup('bank', supplyOffsetKey(prefix, denom));
  const [{ amount }, offset, former] = await Promise.all([
    minted,
    offsetUnder(supplyOffsets.prefix),
    offsetUnder(supplyOffsets.formerPrefix),
  ]);
  const sum = decoding('supply offsets', () => {
    // No module version tells from which height on the former offset stopped counting.
    expectLayout(!former.value);
    return BigInt(amount) + BigInt(fromUtf8(offset.value ?? EMPTY));
  });
  return { denom, amount: String(sum > 0n ? sum : 0n) };
}

async function storedBalances(state: SdkState, address: Address): Promise<Amount[]> {
  const checkLayout = prepareLayoutCheck(state, BANK);
  const entries = await readAll(state, 'bank', balancesPrefix(address.bytes));
  await checkLayout();
  return decoding('balances', () => entries.map(readBalance));
}

export function getBalances(state: SdkState, address: Address): Promise<Amount[]> {
  const spell = ({ denom, amount }: Amount): string => `${amount} ${denom}`;
  return state.seconded(
    {
      path: '/cosmos.bank.v1beta1.Query/AllBalances',
      request: encodeMessage({ 1: address.text, 2: WHOLE_LIST }),
      agrees: (ours, response) => isSameList(ours.map(spell), response, (coin) => spell(Coin.decode(coin))),
      isPersonal: true,
    },
    storedBalances(state, address),
  );
}

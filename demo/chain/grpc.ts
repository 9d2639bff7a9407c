/** The gRPC queries that a plain CosmJS client in the demo asks. Like a real node's, the answers carry no proof. */
import { fromUtf8, startsWith } from '../../src/base/bytes.js';
import { bytesField, embedded, encodeMessage } from '../../src/base/protobuf.js';
import { readAddress } from '../../src/cosmos/address.js';
import { tokensForShares } from '../../src/cosmos/decimal.js';
import { balancesPrefix, delegationsPrefix, validatorKey } from '../../src/cosmos/keys.js';
import type { Entry } from '../../src/proofs/ics23.js';
import type { AppState } from './app-state.js';
import { BOND_DENOM } from './cosmos-state.js';

const textIn = (message: Uint8Array, field: number): string => fromUtf8(bytesField(message, field));
const addressIn = (message: Uint8Array, field: number): Uint8Array => readAddress(textIn(message, field)).bytes;

export const entriesUnder = (state: AppState, store: string, prefix: Uint8Array): Entry[] =>
  state.stores.get(store)?.entries.filter(({ key }) => startsWith(key, prefix)) ?? [];

const page = (items: Uint8Array[]): Uint8Array =>
  encodeMessage({ 1: items, 2: embedded(encodeMessage({ 2: items.length })) });

export const GRPC: Record<string, (state: AppState, request: Uint8Array) => Uint8Array> = {
  '/cosmos.bank.v1beta1.Query/AllBalances'(state, request) {
    const prefix = balancesPrefix(addressIn(request, 1));
    return page(
      entriesUnder(state, 'bank', prefix).map(({ key, value }) =>
        encodeMessage({ 1: key.subarray(prefix.length), 2: value }),
      ),
    );
  },
  '/cosmos.staking.v1beta1.Query/DelegatorDelegations'(state, request) {
    const delegations = entriesUnder(state, 'staking', delegationsPrefix(addressIn(request, 1)));
    return page(
      delegations.map(({ value }) => {
        const validator = state.stores.get('staking')?.get(validatorKey(addressIn(value, 2))) as Uint8Array;
        const amount = tokensForShares(
          BigInt(textIn(value, 3)),
          BigInt(textIn(validator, 5)),
          BigInt(textIn(validator, 6)),
        );
        return encodeMessage({ 1: value, 2: encodeMessage({ 1: BOND_DENOM, 2: String(amount) }) });
      }),
    );
  },
};

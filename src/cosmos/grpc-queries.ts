/** The SDK's gRPC queries that can be answered from proofs. */
import { PageRequest } from 'cosmjs-types/cosmos/base/query/v1beta1/pagination';
import { compareBytes, fromBase64, fromUtf8, utf8 } from '../base/bytes.js';
import { messageOf, TenderlightError } from '../base/errors.js';
import { bytesField, embedded, encodeMessage, varintField } from '../base/protobuf.js';
import { type Address, readAddress } from './address.js';
import type { Amount } from './answers.js';
import { getAccount } from './auth.js';
import { getBalance, getBalances, getSupply } from './bank.js';
import { DENOM } from './keys.js';
import type { SdkState } from './sdk-state.js';
import {
  getDelegation,
  getDelegations,
  getStakingParams,
  getValidatorBytes,
  type ProvenDelegation,
} from './staking.js';
import { getContractInfoBytes, getContractState } from './wasm.js';

/** The encoded response, or what was proven not to exist. */
export type GrpcAnswer = Uint8Array | { notFound: string };
export type GrpcRead = (state: SdkState) => Promise<GrpcAnswer>;

/** Takes the encoded request, and returns the read that answers it, or nothing if this form of it cannot be proven. */
type GrpcQuery = (request: Uint8Array) => GrpcRead | undefined;

function field<T>(request: Uint8Array, number: number, name: string, read: (bytes: Uint8Array) => T): T {
  try {
    return read(bytesField(request, number));
  } catch (error) {
    throw new TenderlightError('INVALID_REQUEST', `Invalid query: \`${name}\` ${messageOf(error)}`);
  }
}

const addressIn = (request: Uint8Array, number: number, name = 'address'): Address =>
  field(request, number, name, (bytes) => readAddress(fromUtf8(bytes)));

const denomIn = (request: Uint8Array, number: number): string =>
  field(request, number, 'denom', (bytes) => {
    if (!DENOM.test(fromUtf8(bytes))) throw new Error('is not a denomination');
    return fromUtf8(bytes);
  });

const pageIn = (request: Uint8Array, number: number): PageRequest =>
  field(request, number, 'pagination', (bytes) => PageRequest.decode(bytes));

const encodeCoin = ({ denom, amount }: Amount): Uint8Array => encodeMessage({ 1: denom, 2: amount });

const encodeDelegation = ({ stored, delegation }: ProvenDelegation, denom: string): Uint8Array =>
  encodeMessage({ 1: stored, 2: encodeCoin({ denom, amount: delegation.amount }) });

/** With no limit a node sends 100 and CosmJS drops the rest in silence. Here no limit means the whole list. */
function encodePage(
  items: { key: Uint8Array; message: Uint8Array }[],
  { key, offset, limit, reverse }: PageRequest,
): Uint8Array {
  const ordered = reverse ? items.toReversed() : items;
  const isAtOrPastKey = (item: { key: Uint8Array }): boolean => compareBytes(item.key, key) * (reverse ? -1 : 1) >= 0;
  const rest = key.length > 0 ? ordered.filter(isAtOrPastKey) : ordered.slice(Number(offset));
  const size = limit > 0n ? Number(limit) : rest.length;
  const page = encodeMessage({ 1: rest[size]?.key, 2: items.length });
  return encodeMessage({ 1: rest.slice(0, size).map(({ message }) => message), 2: embedded(page) });
}

export const GRPC_QUERIES: Record<string, GrpcQuery> = {
  '/cosmos.auth.v1beta1.Query/Account'(request) {
    const address = addressIn(request, 1);
    return async (state) => {
      const account = await getAccount(state, address);
      if (!account) return { notFound: `account ${address.text}` };
      return encodeMessage({ 1: encodeMessage({ 1: account.type, 2: fromBase64(account.bytes) }) });
    };
  },

  '/cosmos.bank.v1beta1.Query/Balance'(request) {
    const [address, denom] = [addressIn(request, 1), denomIn(request, 2)];
    return async (state) => encodeMessage({ 1: encodeCoin(await getBalance(state, address, denom)) });
  },

  '/cosmos.bank.v1beta1.Query/AllBalances'(request) {
    const [address, page] = [addressIn(request, 1), pageIn(request, 2)];
    const resolvesDenoms = varintField(request, 3) > 0n;
    if (resolvesDenoms) return undefined;
    return async (state) => {
      const coins = await getBalances(state, address);
      return encodePage(
        coins.map((coin) => ({ key: utf8(coin.denom), message: encodeCoin(coin) })),
        page,
      );
    };
  },

  '/cosmos.bank.v1beta1.Query/SupplyOf'(request) {
    const denom = denomIn(request, 1);
    return async (state) => encodeMessage({ 1: encodeCoin(await getSupply(state, denom)) });
  },

  '/cosmos.staking.v1beta1.Query/Delegation'(request) {
    const [delegator, validator] = [addressIn(request, 1, 'delegator_addr'), addressIn(request, 2, 'validator_addr')];
    return async (state) => {
      const [found, { bondDenom }] = await Promise.all([
        getDelegation(state, delegator, validator),
        getStakingParams(state),
      ]);
      if (!found) return { notFound: `delegation of ${delegator.text} to ${validator.text}` };
      return encodeMessage({ 1: encodeDelegation(found, bondDenom) });
    };
  },

  '/cosmos.staking.v1beta1.Query/DelegatorDelegations'(request) {
    const [delegator, page] = [addressIn(request, 1, 'delegator_addr'), pageIn(request, 2)];
    return async (state) => {
      const [all, { bondDenom }] = await Promise.all([getDelegations(state, delegator), getStakingParams(state)]);
      const keyOf = ({ delegation }: ProvenDelegation): Uint8Array => {
        const { bytes } = readAddress(delegation.validator);
        return Uint8Array.of(bytes.length, ...bytes);
      };
      return encodePage(
        all.map((found) => ({ key: keyOf(found), message: encodeDelegation(found, bondDenom) })),
        page,
      );
    };
  },

  '/cosmos.staking.v1beta1.Query/Validator'(request) {
    const operator = addressIn(request, 1, 'validator_addr');
    return async (state) => {
      const stored = await getValidatorBytes(state, operator);
      return stored ? encodeMessage({ 1: stored }) : { notFound: `validator ${operator.text}` };
    };
  },

  '/cosmwasm.wasm.v1.Query/ContractInfo'(request) {
    const contract = addressIn(request, 1);
    return async (state) => encodeMessage({ 1: contract.text, 2: await getContractInfoBytes(state, contract) });
  },

  '/cosmwasm.wasm.v1.Query/RawContractState'(request) {
    const [contract, key] = [addressIn(request, 1), field(request, 2, 'query_data', (bytes) => bytes)];
    return async (state) => encodeMessage({ 1: (await getContractState(state, contract, key)) ?? undefined });
  },
};

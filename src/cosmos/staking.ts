import { Delegation as StoredDelegation } from 'cosmjs-types/cosmos/staking/v1beta1/staking';
import { Duration } from 'cosmjs-types/google/protobuf/duration';
import { equalBytes, fromUtf8, utf8 } from '../base/bytes.js';
import { TenderlightError } from '../base/errors.js';
import { bytesField, encodeMessage } from '../base/protobuf.js';
import type { Entry } from '../proofs/ics23.js';
import { readAll } from '../proofs/range.js';
import { type Address, readAddress } from './address.js';
import type { Delegation, StakingParams } from './answers.js';
import { formatDec, tokensForShares } from './decimal.js';
import { decoding, expectLayout } from './decoding.js';
import { DELEGATIONS, delegationKey, delegationsPrefix, STAKING_PARAMS, validatorKey } from './keys.js';
import { type Layout, moduleVersion, prepareLayoutCheck, valueIfAny } from './layout.js';
import { isSameList, WHOLE_LIST } from './node-lists.js';
import type { SdkState } from './sdk-state.js';

/** A delegation, beside the bytes that it was read from. */
export interface ProvenDelegation {
  delegation: Delegation;
  stored: Uint8Array;
}

function readInteger(text: string): bigint {
  expectLayout(/^\d+$/.test(text));
  return BigInt(text);
}

function readDelegation({ key, value }: Entry): { validator: string; operator: Uint8Array; shares: bigint } {
  const { delegatorAddress, validatorAddress, shares } = StoredDelegation.decode(value);
  const operator = readAddress(validatorAddress).bytes;
  expectLayout(equalBytes(key, delegationKey(readAddress(delegatorAddress).bytes, operator)));
  return { validator: validatorAddress, operator, shares: readInteger(shares) };
}

const STAKING: Layout = {
  module: 'staking',
  store: 'staking',
  versions: { from: 2, to: 6 },
  samplePrefix: DELEGATIONS,
  readSample: readDelegation,
};

async function valued(state: SdkState, entry: Entry): Promise<ProvenDelegation> {
  const { validator, operator, shares } = decoding('delegations', () => readDelegation(entry));
  const { value } = await state.lookup('staking', validatorKey(operator));
  const amount = decoding('validators', () => {
    expectLayout(value);
    // Chains add fields to a validator, so only the two that are needed are read.
    const [tokens, totalShares] = [5, 6].map((field) => readInteger(fromUtf8(bytesField(value, field)))) as [
      bigint,
      bigint,
    ];
    return tokensForShares(shares, tokens, totalShares);
  });
  return { delegation: { validator, shares: formatDec(shares), amount: String(amount) }, stored: entry.value };
}

async function storedDelegations(state: SdkState, delegator: Uint8Array): Promise<ProvenDelegation[]> {
  const checkLayout = prepareLayoutCheck(state, STAKING);
  const entries = await readAll(state, 'staking', delegationsPrefix(delegator));
  await checkLayout();
  return Promise.all(entries.map((entry) => valued(state, entry)));
}

const spell = ({ delegation }: ProvenDelegation): string => `${delegation.validator} ${delegation.amount}`;

function spellResponse(response: Uint8Array): string {
  const { validatorAddress } = StoredDelegation.decode(bytesField(response, 1));
  return `${validatorAddress} ${readInteger(fromUtf8(bytesField(bytesField(response, 2), 2)))}`;
}

export function getDelegations(state: SdkState, delegator: Address): Promise<ProvenDelegation[]> {
  return state.seconded(
    {
      path: '/cosmos.staking.v1beta1.Query/DelegatorDelegations',
      request: encodeMessage({ 1: delegator.text, 2: WHOLE_LIST }),
      agrees: (ours, response) => isSameList(ours.map(spell), response, spellResponse),
      isPersonal: true,
    },
    storedDelegations(state, delegator.bytes),
  );
}

/** An entry of the staking store, or undefined where its absence is proven in a known layout. */
async function stakingEntry(state: SdkState, key: Uint8Array): Promise<Entry | undefined> {
  const checkLayout = prepareLayoutCheck(state, STAKING);
  const { value } = await state.lookup('staking', key);
  if (value) return { key, value };
  await checkLayout();
}

export function getDelegation(
  state: SdkState,
  delegator: Address,
  validator: Address,
): Promise<ProvenDelegation | undefined> {
  return state.seconded(
    {
      path: '/cosmos.staking.v1beta1.Query/Delegation',
      request: encodeMessage({ 1: delegator.text, 2: validator.text }),
      agrees: (ours, response) =>
        (ours && spell(ours)) === (response ? spellResponse(bytesField(response, 1)) : undefined),
      isPersonal: true,
    },
    stakingEntry(state, delegationKey(delegator.bytes, validator.bytes)).then((entry) => entry && valued(state, entry)),
  );
}

export function getValidatorBytes(state: SdkState, operator: Address): Promise<Uint8Array | undefined> {
  return state.seconded(
    {
      path: '/cosmos.staking.v1beta1.Query/Validator',
      request: encodeMessage({ 1: operator.text }),
      agrees: (ours, response) => Boolean(ours) === Boolean(response),
    },
    stakingEntry(state, validatorKey(operator.bytes)).then((entry) => entry?.value),
  );
}

const PARAMS_IN_OWN_STORE_FROM_VERSION = 4;

/** Up to SDK 0.46 they are Amino JSON in the params store. That copy goes stale after the move, so it is read last. */
export async function getStakingParams(state: SdkState): Promise<StakingParams> {
  const [own, version = 0] = await Promise.all([
    valueIfAny(state, 'staking', STAKING_PARAMS),
    moduleVersion(state, 'staking'),
  ]);
  if (own && (version === 0 || version >= PARAMS_IN_OWN_STORE_FROM_VERSION)) {
    return decoding('staking parameters', () => {
      const params = {
        bondDenom: fromUtf8(bytesField(own, 5)),
        unbondingSeconds: Number(Duration.decode(bytesField(own, 1)).seconds),
      };
      expectLayout(params.bondDenom && params.unbondingSeconds > 0);
      return params;
    });
  }
  const legacy = (name: string): Promise<Uint8Array | null> => valueIfAny(state, 'params', utf8(`staking/${name}`));
  const [denom, time] =
    version < PARAMS_IN_OWN_STORE_FROM_VERSION ? await Promise.all([legacy('BondDenom'), legacy('UnbondingTime')]) : [];
  if (!denom || !time)
    throw new TenderlightError(
      'UNVERIFIABLE',
      "The chain's staking parameters are in no place that Tenderlight knows.",
    );
  return decoding('staking parameters', () => ({
    bondDenom: String(JSON.parse(fromUtf8(denom))),
    unbondingSeconds: Number(readInteger(String(JSON.parse(fromUtf8(time)))) / 1_000_000_000n),
  }));
}

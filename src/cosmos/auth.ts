import { BaseAccount, ModuleAccount } from 'cosmjs-types/cosmos/auth/v1beta1/auth';
import {
  type BaseVestingAccount,
  ContinuousVestingAccount,
  DelayedVestingAccount,
  PeriodicVestingAccount,
  PermanentLockedAccount,
} from 'cosmjs-types/cosmos/vesting/v1beta1/vesting';
import { Any } from 'cosmjs-types/google/protobuf/any';
import { equalBytes, toBase64 } from '../base/bytes.js';
import { bytesField, encodeMessage } from '../base/protobuf.js';
import type { Entry } from '../proofs/ics23.js';
import { type Address, readAddress } from './address.js';
import type { Account, Vesting } from './answers.js';
import { decoding, expectLayout } from './decoding.js';
import { ACCOUNTS, accountKey } from './keys.js';
import { type Layout, prepareLayoutCheck } from './layout.js';
import type { SdkState } from './sdk-state.js';

type Parts = { base: BaseAccount | undefined } & Pick<Account, 'name' | 'permissions' | 'vesting'>;

function vestingParts(account: BaseVestingAccount | undefined, schedule: Partial<Vesting> = {}): Parts {
  expectLayout(account);
  const { baseAccount, endTime, ...amounts } = account;
  return { base: baseAccount, vesting: { ...amounts, endTime: String(endTime), ...schedule } };
}

const ethAccount = (bytes: Uint8Array): Parts => ({ base: BaseAccount.decode(bytesField(bytes, 1)) });

const READERS: Record<string, (bytes: Uint8Array) => Parts> = {
  '/injective.types.v1beta1.EthAccount': ethAccount,
  '/ethermint.types.v1.EthAccount': ethAccount,
  [BaseAccount.typeUrl]: (bytes) => ({ base: BaseAccount.decode(bytes) }),
  [ModuleAccount.typeUrl](bytes) {
    const { baseAccount, name, permissions } = ModuleAccount.decode(bytes);
    return { base: baseAccount, name, permissions };
  },
  [DelayedVestingAccount.typeUrl]: (bytes) => vestingParts(DelayedVestingAccount.decode(bytes).baseVestingAccount),
  [PermanentLockedAccount.typeUrl]: (bytes) => vestingParts(PermanentLockedAccount.decode(bytes).baseVestingAccount),
  [ContinuousVestingAccount.typeUrl](bytes) {
    const { baseVestingAccount, startTime } = ContinuousVestingAccount.decode(bytes);
    return vestingParts(baseVestingAccount, { startTime: String(startTime) });
  },
  [PeriodicVestingAccount.typeUrl](bytes) {
    const { baseVestingAccount, startTime, vestingPeriods } = PeriodicVestingAccount.decode(bytes);
    const periods = vestingPeriods.map(({ length, amount }) => ({ length: String(length), amount }));
    return vestingParts(baseVestingAccount, { startTime: String(startTime), periods });
  },
};

function readAccount({ key, value }: Entry, askedAs = ''): Account {
  const any = Any.decode(value);
  expectLayout(/^\/[\w.]+$/.test(any.typeUrl));
  const opaque = {
    type: any.typeUrl,
    address: askedAs,
    accountNumber: null,
    sequence: null,
    pubKey: null,
    bytes: toBase64(any.value),
  };
  const parts = READERS[any.typeUrl]?.(any.value);
  if (!parts) return opaque;

  const { base, ...rest } = parts;
  expectLayout(base && equalBytes(accountKey(readAddress(base.address).bytes), key));
  return {
    ...opaque,
    address: base.address,
    accountNumber: String(base.accountNumber),
    sequence: String(base.sequence),
    pubKey: base.pubKey ? { type: base.pubKey.typeUrl, bytes: toBase64(base.pubKey.value) } : null,
    ...rest,
  };
}

const AUTH: Layout = {
  module: 'auth',
  store: 'acc',
  versions: { from: 2, to: 7 },
  samplePrefix: ACCOUNTS,
  readSample: readAccount,
};

async function storedAccount(state: SdkState, address: Address): Promise<Account | null> {
  const checkLayout = prepareLayoutCheck(state, AUTH);
  const key = accountKey(address.bytes);
  const { value } = await state.lookup('acc', key);
  if (value) return decoding('accounts', () => readAccount({ key, value }, address.text));
  await checkLayout();
  return null;
}

/** A fork may wrap an account in a type of its own, so the bytes are compared only where the types are the same. */
function isSameAccount(ours: Account | null, response: Uint8Array | null): boolean {
  if (!ours || !response) return !ours && !response;
  const { typeUrl, value } = Any.decode(bytesField(response, 1));
  expectLayout(typeUrl === ours.type);
  const base = READERS[typeUrl]?.(value).base;
  if (!base) return toBase64(value) === ours.bytes;
  return String(base.accountNumber) === ours.accountNumber && String(base.sequence) === ours.sequence;
}

export function getAccount(state: SdkState, address: Address): Promise<Account | null> {
  const query = { path: '/cosmos.auth.v1beta1.Query/Account', request: encodeMessage({ 1: address.text }) };
  return state.seconded({ ...query, agrees: isSameAccount, isPersonal: true }, storedAccount(state, address));
}

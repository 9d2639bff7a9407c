/** wasmd's store. Its layout has no version that we rely on: a proven ContractInfo is what shows that it is the one we know. */

import { inBackground } from '../base/async.js';
import { concatBytes, EMPTY, equalBytes } from '../base/bytes.js';
import { TenderlightError } from '../base/errors.js';
import { bytesField, encodeMessage } from '../base/protobuf.js';
import { firstUnder } from '../proofs/range.js';
import type { Address } from './address.js';
import { expectLayout } from './decoding.js';
import { CONTRACTS, contractInfoKey, contractStatePrefix } from './keys.js';
import type { SdkState } from './sdk-state.js';
import { readContractInfo } from './wasm-records.js';

/** The stored ContractInfo. Throws `NOT_FOUND` if it is proven that there is no such contract. */
export async function getContractInfoBytes(state: SdkState, contract: Address): Promise<Uint8Array> {
  const { value } = await state.lookup('wasm', contractInfoKey(contract.bytes));
  const sample = value ?? (await firstUnder(state, 'wasm', CONTRACTS))?.value;
  if (!sample) {
    throw new TenderlightError(
      'UNVERIFIABLE',
      `No contract is found at ${contract.text}, nor any other that would show the layout of the wasm store.`,
    );
  }
  readContractInfo(sample);
  if (!value) throw new TenderlightError('NOT_FOUND', `It is proven that there is no contract at ${contract.text}.`);
  return value;
}

async function storedValue(state: SdkState, contract: Address, key: Uint8Array): Promise<Uint8Array | null> {
  const prefix = contractStatePrefix(contract.bytes);
  const info = inBackground(getContractInfoBytes(state, contract));
  const { value } = await state.lookup('wasm', concatBytes(prefix, key));
  if (!value) await info.catch(async (error) => (await firstUnder(state, 'wasm', prefix)) ?? Promise.reject(error));
  return value;
}

export function getContractState(state: SdkState, contract: Address, key: Uint8Array): Promise<Uint8Array | null> {
  return state.seconded(
    {
      path: '/cosmwasm.wasm.v1.Query/RawContractState',
      request: encodeMessage({ 1: contract.text, 2: key }),
      agrees: (ours, response) => equalBytes(ours ?? EMPTY, bytesField(response ?? EMPTY, 1)),
    },
    storedValue(state, contract, key),
  );
}

/** Holds the answer that a contract gave in the dApp's sandbox against the nodes'. With none yet, it only asks for theirs. */
export async function checkSmartQuery(
  state: SdkState,
  contract: Address,
  query: Uint8Array,
  answer?: Uint8Array,
): Promise<void> {
  await state.seconded(
    {
      path: '/cosmwasm.wasm.v1.Query/SmartContractState',
      request: encodeMessage({ 1: contract.text, 2: query }),
      agrees(ours, response) {
        expectLayout(response);
        return !ours || equalBytes(ours, bytesField(response, 1));
      },
    },
    Promise.resolve(answer),
  );
}

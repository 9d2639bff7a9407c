/** A contract's code is not in the store. Its checksum is, so any node's copy can be checked. */
import { sha256 } from '@noble/hashes/sha2.js';
import { EMPTY, equalBytes } from '../../../base/bytes.js';
import { LIMITS } from '../../../base/limits.js';
import { decodeOnly, encode } from '../../../codec/codec.js';
import { EndpointError } from '../../../rpc/endpoint-error.js';
import type { Address } from '../../address.js';
import { codeInfoKey } from '../../keys.js';
import type { SdkState } from '../../sdk-state.js';
import { getContractInfoBytes } from './contracts.js';
import { readCodeInfo, readContractInfo } from './records.js';

function codeIn(response: Uint8Array): Uint8Array {
  try {
    return decodeOnly('cosmwasm.wasm.v1.QueryCodeResponse', response, ['data']).data;
  } catch {
    return EMPTY;
  }
}

export function fetchCode(state: SdkState, codeId: bigint, checksum: Uint8Array): Promise<Uint8Array> {
  const request = encode('cosmwasm.wasm.v1.QueryCodeRequest', { codeId });
  return state.askEndpoints(`fetch code ${codeId}`, async (rpc) => {
    const code = codeIn(await rpc.unprovenQuery('/cosmwasm.wasm.v1.Query/Code', request, LIMITS.replyBytes));
    if (equalBytes(sha256(code), checksum)) return code;
    if (code.length === 0) throw new EndpointError('UNAVAILABLE', 'lacks', 'it does not have that code');
    throw new EndpointError('INVALID_PROOF', 'lied', `its code ${codeId} does not match the proven checksum`);
  });
}

export async function getContractCode(state: SdkState, contract: Address): Promise<Uint8Array> {
  const { codeId } = readContractInfo(await getContractInfoBytes(state, contract));
  return fetchCode(state, codeId, readCodeInfo((await state.lookup('wasm', codeInfoKey(codeId))).value).checksum);
}

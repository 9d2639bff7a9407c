/** A contract's code is not in the store. Its checksum is, so any node's copy can be checked. */
import { sha256 } from '@noble/hashes/sha2.js';
import { EMPTY, equalBytes } from '../base/bytes.js';
import { LIMITS } from '../base/limits.js';
import { bytesField, encodeMessage } from '../base/protobuf.js';
import { EndpointError } from '../rpc/endpoint-error.js';
import type { Session } from '../state/session.js';
import type { Address } from './address.js';
import { codeInfoKey } from './keys.js';
import type { SdkState } from './sdk-state.js';
import { getContractInfoBytes } from './wasm.js';
import { readCodeInfo, readContractInfo } from './wasm-records.js';

function codeIn(response: Uint8Array): Uint8Array {
  try {
    return bytesField(response, 2);
  } catch {
    return EMPTY;
  }
}

export async function getContractCode(session: Session, state: SdkState, contract: Address): Promise<Uint8Array> {
  const { codeId } = readContractInfo(await getContractInfoBytes(state, contract));
  const { checksum } = readCodeInfo((await state.lookup('wasm', codeInfoKey(codeId))).value);
  return session.ask(`fetch code ${codeId}`, async (rpc) => {
    const code = codeIn(
      await rpc.unprovenQuery('/cosmwasm.wasm.v1.Query/Code', encodeMessage({ 1: codeId }), LIMITS.replyBytes),
    );
    if (equalBytes(sha256(code), checksum)) return code;
    if (code.length === 0) throw new EndpointError('UNAVAILABLE', 'lacks', 'it does not have that code');
    throw new EndpointError('INVALID_PROOF', 'lied', `its code ${codeId} does not match the proven checksum`);
  });
}

/** wasmd's ContractInfo and CodeInfo. */
import { decodeOnly } from '../../../codec/codec.js';
import { readAddress } from '../../address.js';
import { decoding, expectLayout } from '../../decoding.js';

export function readContractInfo(bytes: Uint8Array) {
  return decoding('contracts', () => {
    const info = decodeOnly('cosmwasm.wasm.v1.ContractInfo', bytes, [
      'codeId',
      'creator',
      'admin',
      'ibcPortId',
      'ibc2PortId',
    ]);
    expectLayout(info.codeId > 0n && readAddress(info.creator));
    return info;
  });
}

export function readCodeInfo(bytes: Uint8Array | null | undefined) {
  return decoding("contracts' code", () => {
    expectLayout(bytes);
    const { codeHash, creator, instantiateConfig } = decodeOnly('cosmwasm.wasm.v1.CodeInfo', bytes, [
      'codeHash',
      'creator',
      'instantiateConfig',
    ]);
    expectLayout(codeHash.length === 32);
    return { checksum: codeHash, creator, instantiatePermission: instantiateConfig };
  });
}

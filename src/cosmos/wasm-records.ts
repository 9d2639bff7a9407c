/** wasmd's ContractInfo and CodeInfo. Only the fields that we use are read, since forks add their own. */
import { EMPTY, fromUtf8 } from '../base/bytes.js';
import { bytesField, varintField } from '../base/protobuf.js';
import { readAddress } from './address.js';
import { decoding, expectLayout } from './decoding.js';

export interface ContractInfo {
  codeId: bigint;
  creator: string;
  admin: string;
  ibcPort: string;
  ibc2Port: string;
}

export function readContractInfo(bytes: Uint8Array): ContractInfo {
  return decoding('contracts', () => {
    const text = (field: number): string => fromUtf8(bytesField(bytes, field));
    const info = {
      codeId: varintField(bytes, 1),
      creator: text(2),
      admin: text(3),
      ibcPort: text(6),
      ibc2Port: text(8),
    };
    expectLayout(info.codeId > 0n && readAddress(info.creator));
    return info;
  });
}

export function readCodeInfo(bytes: Uint8Array | null | undefined): { checksum: Uint8Array; creator: string } {
  return decoding("contracts' code", () => {
    const checksum = bytesField(bytes ?? EMPTY, 1);
    expectLayout(bytes && checksum.length === 32);
    return { checksum, creator: fromUtf8(bytesField(bytes, 2)) };
  });
}

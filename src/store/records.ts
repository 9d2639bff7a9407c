/**
 * The stored form of blocks and notes: JSON text behind its SHA-256. The checksum catches damage, which header hashes
 * alone would not: none of them covers a block's state, or the fact that this is the block we verified.
 */
import { sha256 } from '@noble/hashes/sha2.js';
import * as v from 'valibot';
import { toHex, utf8 } from '../base/bytes.js';
import { lightBlockSchema } from '../block/from-json.js';
import { lightBlockToJson } from '../block/to-json.js';
import { BLOCK_STATES, type BlockState, type StoredBlock } from './light-store.js';

export interface Sealed {
  json: string;
  checksum: string;
}

export interface BlockRecord extends Sealed {
  chainId: string;
  height: number;
  state: BlockState;
}

const checksumOf = (json: string): string => toHex(sha256(utf8(json)));

export function seal(value: unknown): Sealed {
  const json = JSON.stringify(value);
  return { json, checksum: checksumOf(json) };
}

/** The sealed value, or undefined if the record is damaged. */
export function unseal(record: unknown): unknown {
  const intact =
    v.is(v.object({ json: v.string(), checksum: v.string() }), record) && checksumOf(record.json) === record.checksum;
  return intact ? JSON.parse(record.json) : undefined;
}

export function toBlockRecord(chainId: string, { block, state, witnesses }: StoredBlock): BlockRecord {
  return { chainId, height: block.header.height, state, ...seal({ block: lightBlockToJson(block), state, witnesses }) };
}

const storedBlock = v.object({
  block: lightBlockSchema,
  state: v.picklist(BLOCK_STATES),
  witnesses: v.optional(v.number()),
});

/** The block in a record, or undefined if the record is damaged or filed in the wrong place. */
export function fromBlockRecord(record: BlockRecord): StoredBlock | undefined {
  const parsed = v.safeParse(storedBlock, unseal(record));
  if (!parsed.success) return undefined;
  const { block, state } = parsed.output;
  const isInPlace =
    block.header.chainId === record.chainId && block.header.height === record.height && state === record.state;
  return isInPlace ? parsed.output : undefined;
}

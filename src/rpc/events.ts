/** Events are no part of any hash. For a dApp that opts in, they are respelled as CometBFT 0.38 has them. */
import * as v from 'valibot';
import { fromBase64, fromUtf8 } from '../base/bytes.js';
import { isObject } from '../base/json.js';
import { base64Bytes } from '../base/schema.js';
import type { NodeRpc } from './node-rpc.js';

const isAttribute = (value: object): boolean => 'key' in value || 'value' in value;

function attributesIn(json: unknown): Record<string, unknown>[] {
  if (!isObject(json)) return [];
  const own = Array.isArray(json.attributes) ? json.attributes.filter(isObject).filter(isAttribute) : [];
  return own.length > 0 ? own : Object.values(json).flatMap(attributesIn);
}

/** A copy of any part of a reply, with its events' attributes as text. Before 0.37 they are base64. */
export async function withPlainEvents<T>(rpc: NodeRpc, json: T): Promise<T> {
  const copy = structuredClone(json);
  const attributes = attributesIn(copy);
  // A reply that cannot be base64 needs no question about the version.
  const mayBeEncoded = attributes.length > 0 && attributes.every(({ key }) => v.is(base64Bytes, key ?? ''));
  if (!mayBeEncoded || !/^v?0\.3[45]\./.test(await rpc.version())) return copy;
  const plain = (text: unknown): unknown =>
    v.is(base64Bytes, text) ? fromUtf8(fromBase64(String(text))) : (text ?? '');
  for (const attribute of attributes)
    Object.assign(attribute, { key: plain(attribute.key), value: plain(attribute.value) });
  return copy;
}

/** What `block_results` holds beside the transactions' results. Before 0.38 a block's own events come in two lists. */
export function blockOutput(raw: Record<string, unknown>): object {
  const { begin_block_events, finalize_block_events, end_block_events, validator_updates, ...rest } = raw;
  const lists = [begin_block_events, finalize_block_events, end_block_events];
  return {
    consensus_param_updates: null,
    ...rest,
    finalize_block_events: lists.filter(Array.isArray).flat(),
    validator_updates: validator_updates ?? [],
  };
}

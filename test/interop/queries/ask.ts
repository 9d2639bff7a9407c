/** Turns a row into an `abci_query`, and a reply into what a row reads. */
import { fromBinary, fromJson, toBinary, toJson } from '@bufbuild/protobuf';
import { fromBase64, toBase64, toHex } from '../../../src/base/bytes.js';
import { methodAt, registry } from '../../../src/codec/registry.js';

export function abciParams(path, request, height) {
  const { input } = methodAt(path);
  return { path, data: toHex(toBinary(input, fromJson(input, request))), height: String(height) };
}

export const messageIn = (path, { value }) => fromBinary(methodAt(path).output, fromBase64(value ?? ''));

export const jsonIn = (path, response) =>
  toJson(methodAt(path).output, messageIn(path, response), {
    registry: registry(),
    useProtoFieldName: true,
    alwaysEmitImplicit: true,
  });

export const askNode = async (chain, path, request, height = chain.busyHeight) =>
  (await chain.rpc('abci_query', abciParams(path, request, height))).response;

export const isLacking = ({ since = 0, until = Number.POSITIVE_INFINITY }, sdk) => sdk < since || sdk > until;

/** The row's request, with the key of its page if that comes from the node. */
export async function requestOf(chain, { path, request, keyFrom, keySuffix = [] }) {
  if (!keyFrom) return request;
  const { next_key } = jsonIn(path, await askNode(chain, path, { ...request, pagination: keyFrom })).pagination;
  if (!next_key) throw new Error('The list has no second page');
  const key = toBase64(Uint8Array.of(...fromBase64(next_key), ...keySuffix));
  return { ...request, pagination: { ...request.pagination, key } };
}

/** The node's response, less what a row's `overfills` says that it adds to the page. */
export function trimmedToPage({ path, request, overfills }, sdk, response) {
  if (overfills?.sdk !== sdk || response.code) return response;
  const message = messageIn(path, response);
  const { offset = 0, limit = 100 } = request.pagination ?? {};
  message[overfills.list] = message[overfills.list].slice(Number(offset), Number(offset) + Number(limit));
  return { ...response, value: toBase64(toBinary(methodAt(path).output, message)) };
}

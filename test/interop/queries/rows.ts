/**
 * A row is `{ name, path, request }`, with a gRPC path and the request in protobuf's JSON, and what the node must answer:
 * - `shows(reply)` is true of its reply, in protobuf's JSON with the proto's names; or its error's text matches `fails`.
 * - `on` replaces that for some SDKs, by minor version; `[expected, more]` replaces other fields too. Outside `since` and `until`, the node has no such path.
 * - `keyFrom` is the paging of an earlier request, whose `next_key` (followed by `keySuffix`) is this one's `key`.
 * - `readsClock` marks an answer that depends on the block's time.
 * - `overfills` names an SDK that puts more than the page in a `list`. Only the page is compared.
 * - `despiteNode` is a `shows` or a `fails` for our own reply, where the node panics or is wrong.
 * - `unprovable` marks a form of the query that the node answers, and we must refuse.
 */
import { accounts, validators, withPrefix } from '../../support/busy-chain/names.js';

const expectation = (expected) =>
  expected instanceof RegExp ? { fails: expected, shows: undefined } : { fails: undefined, shows: expected };

/** Each case is `[name, request, expected, more?]`, where `expected` is a `shows` or a `fails`. */
export function query(path, cases, common = {}) {
  return cases.map(([name, request, expected, more]) => {
    const { on = {}, ...rest } = { ...common, ...more };
    const bySdk = Object.entries(on).map(([sdk, other]) => {
      const [otherwise, fields] = [other].flat();
      return [sdk, { ...expectation(otherwise), ...fields }];
    });
    return { name, path, request, ...expectation(expected), on: Object.fromEntries(bySdk), ...rest };
  });
}

/** An `on` for every SDK from 0.45 to this one. */
export const upTo = (last, expected) =>
  Object.fromEntries([45, 46, 47, 50, 53].filter((sdk) => sdk <= last).map((sdk) => [sdk, expected]));

export const has = (list, length) => (reply) => reply[list].length === length;

/** Cases in which `field` is not an address of the kind that `request` has there. */
export function badAddresses(
  request,
  field,
  { empty = /empty|invalid/i, malformed = /bech32|invalid/i, ...more } = {},
) {
  const good = request[field];
  const otherKind = good.startsWith('wasmvaloper') ? accounts.main : validators.main;
  const bad = (name, address, fails) => [`${field} ${name}`, { ...request, [field]: address }, fails, more];
  return [
    bad('is empty', '', empty),
    bad('has a wrong checksum', `${good.slice(0, -1)}${good.endsWith('q') ? 'p' : 'q'}`, malformed),
    bad('is of another kind', otherKind, malformed),
    bad("is another chain's", withPrefix(good, good.replace(/^wasm(\D*)1.*/, 'cosmos$1')), malformed),
  ];
}

const DEFAULT_LIMIT = 100;

/** Cases for every kind of paging, over a list of at least `size` entries, and at least four. */
export function pages(request, list, size, { label = '', byKeyOnly = false, isFiltered = false, ...common } = {}) {
  const count = (reply) => reply[list].length;
  const goesOn = (length) => (reply) => count(reply) === length && reply.pagination.next_key !== '';
  const counted = (length) => (reply) => goesOn(length)(reply) && Number(reply.pagination.total) >= size;
  const atLeast = (length) => (reply) => count(reply) >= Math.min(length, DEFAULT_LIMIT);
  const page = (name, pagination, expected, more) => [
    `${label}${label && ', '}${name}`,
    { ...request, ...(pagination && { pagination }) },
    expected,
    { ...common, ...more },
  ];
  // wasmd's lists came to refuse offsets and totals.
  const ranked = (name, pagination, expected, more) =>
    byKeyOnly
      ? page(name, pagination, /offset and count queries not supported/, { on: { 45: expected }, ...more })
      : page(name, pagination, expected, more);
  // While it counts a filtered list, SDK 0.45 moves `next_key` past the next match, which a reader would then miss.
  const keyMayBeLost = isFiltered ? { on: { 45: [counted(2), { despiteNode: counted(2) }] } } : {};
  const second = { keyFrom: { limit: '1' } };
  const between = { ...second, keySuffix: [0] };
  return [
    page('no paging', undefined, atLeast(size)),
    page('empty paging', {}, atLeast(size)),
    page('limit', { limit: '2' }, goesOn(2)),
    page('limit of its size', { limit: String(size) }, has(list, size)),
    page('limit beyond the end', { limit: '1000' }, (reply) => atLeast(size)(reply) && !reply.pagination.next_key),
    ranked('count_total', { limit: '2', count_total: true }, counted(2), keyMayBeLost),
    ranked('offset', { offset: '1' }, atLeast(size - 1)),
    ranked('offset and limit', { offset: '1', limit: '2' }, goesOn(2)),
    ranked('offset beyond the end', { offset: '500', limit: '2', count_total: true }, has(list, 0)),
    page('reverse', { reverse: true }, atLeast(size)),
    page('reverse and limit', { reverse: true, limit: '2' }, goesOn(2)),
    ranked(
      'reverse, offset and count_total',
      { reverse: true, offset: '1', limit: '2', count_total: true },
      counted(2),
      keyMayBeLost,
    ),
    page('key', {}, atLeast(size - 1), second),
    page('key and limit', { limit: '2' }, goesOn(2), second),
    ranked('key and count_total', { limit: '2', count_total: true }, goesOn(2), second),
    page('key and reverse', { reverse: true, limit: '2' }, goesOn(2), { keyFrom: { reverse: true, limit: '1' } }),
    page('key between entries', { limit: '2' }, has(list, 2), between),
    page('key between entries, and reverse', { reverse: true, limit: '2' }, atLeast(1), between),
    ranked('key with offset', { offset: '1', limit: '2' }, /either offset or key/, second),
  ];
}

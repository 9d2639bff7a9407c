/** Lists that are proven complete: the ranks of the two ends tell how many entries there are, and each rank between is then filled. */

import { ignore, inBackground, withDeadline } from '../base/async.js';
import { compareBytes, EMPTY } from '../base/bytes.js';
import { hasCode, TenderlightError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { bytesField, repeatedField } from '../base/protobuf.js';
import { enclosingPrefix, LOWEST_KEY, under } from './key-space.js';
import type { Entry, PartialTree } from './partial-tree.js';
import type { Clues } from './probes.js';
import { gapsIn, inPairs, probesFor } from './probes.js';
import type { Bounds, Hint, Hinted, Page, RangeQuery, StateView } from './state-view.js';

/** What a list is read from. */
export interface RangeSource {
  /** Proves a key that bounds a list, and gives the store's tree, which then holds that key's place. */
  anchor(store: string, key: Uint8Array): Promise<PartialTree>;
  /** Adds a key's place to the store's tree. */
  probe(store: string, key: Uint8Array): Promise<unknown>;
  /** Never rejects. */
  ask(hint: Hint): Promise<Hinted[]>;
  /** The tree in which this list was last read. */
  lastTreeOf(query: RangeQuery): PartialTree | undefined;
  noteTreeOf(query: RangeQuery, tree: PartialTree): void;
}

/** A hint that takes longer is used once it comes. */
const HINT_WAIT_MS = 2000;
/** A prefix that has been counted is listed by a node if it is this short, or at most this many times what is missing. */
const WORTH_LISTING = { entries: 256, times: 10, missing: 3 };

/** Has a node list a whole prefix, of its latest state whatever the height. For one account's entries, or a counted prefix. */
export const listing = (store: string, prefix: Uint8Array): Hint => ({
  path: `/store/${store}/subspace`,
  request: prefix,
  entriesIn: (pairs) =>
    repeatedField(pairs, 1).map((pair) => ({ key: bytesField(pair, 1), value: bytesField(pair, 2) })),
});

const firstKey = ({ start }: Bounds): Uint8Array => (start.length > 0 ? start : LOWEST_KEY);
const isEmpty = (bounds: Bounds): boolean =>
  bounds.end !== undefined && compareBytes(firstKey(bounds), bounds.end) >= 0;

/** The ranks of the first entry within the bounds and of the first past them. */
function ranksIn(tree: PartialTree, bounds: Bounds): [number, number] | undefined {
  const [low, high] = [tree.locate(firstKey(bounds))?.rank, bounds.end ? tree.locate(bounds.end)?.rank : tree.size];
  return low === undefined || high === undefined ? undefined : [low, high];
}

async function proveEnds(source: RangeSource, bounds: Bounds): Promise<[PartialTree, number, number]> {
  const { store, end } = bounds;
  const [tree] = await Promise.all([source.anchor(store, firstKey(bounds)), end && source.anchor(store, end)]);
  const ranks = ranksIn(tree, bounds);
  if (!ranks)
    throw new TenderlightError('UNSUPPORTED_CHAIN', `The sizes in the tree of store "${store}" do not add up.`);
  return [tree, ...ranks];
}

export async function countWithin(source: RangeSource, bounds: Bounds): Promise<number> {
  if (isEmpty(bounds)) return 0;
  const [, low, high] = await proveEnds(source, bounds);
  return high - low;
}

function windowOf({ offset = 0, limit, reverse }: RangeQuery, low: number, high: number): [number, number] {
  const clamp = (rank: number): number => Math.min(Math.max(rank, low), high);
  return reverse
    ? [clamp(high - offset - limit), clamp(high - offset)]
    : [clamp(low + offset), clamp(low + offset + limit)];
}

/** What a hint says of the entries that are wanted, ascending. */
async function hintedFor(source: RangeSource, query: RangeQuery, hint: Hint): Promise<Hinted[]> {
  const { start, end } = query;
  const within = (await source.ask(hint)).filter(
    ({ key }) => compareBytes(key, start) >= 0 && (!end || compareBytes(key, end) < 0),
  );
  return within.slice(...windowOf(hint.isOffset ? { ...query, offset: 0 } : query, 0, within.length));
}

async function countedListing(source: RangeSource, query: RangeQuery, missing: number): Promise<Hinted[]> {
  const prefix = enclosingPrefix(query);
  const count = prefix.length > 0 ? await countWithin(source, under(query.store, prefix)) : Number.POSITIVE_INFINITY;
  const isShort = count <= Math.max(WORTH_LISTING.entries, WORTH_LISTING.times * missing);
  return isShort ? hintedFor(source, query, listing(query.store, prefix)) : [];
}

function previousEntries(source: RangeSource, query: RangeQuery): Entry[] {
  const tree = source.lastTreeOf(query);
  const ranks = tree && ranksIn(tree, query);
  return ranks ? tree.between(...windowOf(query, ...ranks)) : [];
}

/** A probe that fails is made again in the next round, as long as others get through. */
async function probeAll(source: RangeSource, store: string, keys: readonly Uint8Array[]): Promise<void> {
  const outcomes = await Promise.allSettled(keys.map((key) => source.probe(store, key)));
  const failures = outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason] : []));
  const lasting = failures.find((error) => !hasCode(error, 'UNAVAILABLE'));
  if (lasting || failures.length === keys.length) throw lasting ?? failures[0];
}

export async function readRange(source: RangeSource, query: RangeQuery): Promise<Page> {
  if (isEmpty(query)) return { entries: [], total: 0 };
  const { store, hint, offset, reverse } = query;
  const clues: Clues = { hinted: [], previous: previousEntries(source, query) };
  let [hasEnds, isListed] = [false, hint?.path === listing(store, EMPTY).path];
  const adopt = (hinted: Hinted[]): void => {
    if (hinted.length > 0) clues.hinted = hinted;
  };
  const hinting =
    hint &&
    hintedFor(source, query, hint).then((hinted) => {
      adopt(hinted);
      // On a cold start the hint is here first, and its proofs go out with those of the ends, which show the outermost entry.
      const isEarly = !hasEnds && clues.previous.length === 0 && !offset;
      if (isEarly)
        for (const key of inPairs(
          reverse ? hinted.slice(1, -1) : hinted.slice(1, hinted.length < query.limit ? -1 : undefined),
        ))
          source.probe(store, key).catch(ignore);
    });

  const [tree, low, high] = await proveEnds(source, query).finally(() => {
    hasEnds = true;
  });
  source.noteTreeOf(query, tree);
  const [from, to] = windowOf(query, low, high);
  const missing = (): number => to - from - tree.between(from, to).length;
  for (let round = 0; round <= LIMITS.listEntries; round++) {
    const isFirst = round === 0;
    if (isFirst && hinting && missing() > 1) await withDeadline(hinting, HINT_WAIT_MS, ignore);
    if (!isListed && (!isFirst || clues.hinted.length === 0) && missing() >= WORTH_LISTING.missing) {
      isListed = true;
      await withDeadline(inBackground(countedListing(source, query, missing()).then(adopt)), HINT_WAIT_MS, ignore);
    }
    const known = tree.between(from, to);
    if (known.length === to - from) {
      const entries = known.map(({ key, value }) => ({ key, value }));
      return { entries: reverse ? entries.reverse() : entries, total: high - low };
    }
    await probeAll(
      source,
      store,
      gapsIn(tree, known, from, to).flatMap((gap) => probesFor(gap, clues)),
    );
  }
  throw new TenderlightError(
    'LIMIT_EXCEEDED',
    `The list was not read within the limit of ${LIMITS.listEntries} rounds.`,
  );
}

/** The lowest entry within the bounds, or in reverse the highest. */
export async function firstWithin(
  state: StateView,
  bounds: Bounds & { reverse?: boolean },
): Promise<Entry | undefined> {
  if (bounds.reverse || isEmpty(bounds)) return (await state.range({ ...bounds, limit: 1 })).entries[0];
  const key = firstKey(bounds);
  const lookup = await state.lookup(bounds.store, key);
  const entry = lookup.value ? { key, value: lookup.value } : lookup.right;
  return entry && (!bounds.end || compareBytes(entry.key, bounds.end) < 0) ? entry : undefined;
}

export const firstUnder = (state: StateView, store: string, prefix: Uint8Array): Promise<Entry | undefined> =>
  firstWithin(state, under(store, prefix));

/** Every entry under a prefix that is one account's. A list past the limit is an error, never a shorter list. */
export async function readAll(state: StateView, store: string, prefix: Uint8Array): Promise<Entry[]> {
  const bounds = under(store, prefix);
  const reading = inBackground(state.range({ ...bounds, limit: LIMITS.listEntries, hint: listing(store, prefix) }));
  if ((await state.count(bounds)) <= LIMITS.listEntries) return (await reading).entries;
  throw new TenderlightError(
    'LIMIT_EXCEEDED',
    `The list has more than the limit of ${LIMITS.listEntries} entries. Read it in pages with getRange.`,
  );
}

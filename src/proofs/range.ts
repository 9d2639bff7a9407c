/**
 * Lists that are proven complete. A proof for the key just past an entry shows the entry that follows it, and that
 * nothing lies between. So a list takes one proof for each gap, the gaps at both ends included.
 */
import { memoize } from '../base/async.js';
import { compareBytes, concatBytes, startsWith, toHex } from '../base/bytes.js';
import { TenderlightError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import type { Entry } from './ics23.js';
import type { StateView } from './state-view.js';

/** No store has an empty key, and a node cannot be asked for one. */
const LOWEST_KEY = Uint8Array.of(0);
const PROOFS_AHEAD = 100;
const NEARLY_HIGHEST = new Uint8Array(64).fill(0xff);

/** The key that comes directly after this one. */
export const keyAfter = (key: Uint8Array): Uint8Array => concatBytes(key, LOWEST_KEY);

/** The first entry whose key is `start` or above. */
export async function firstFrom(state: StateView, store: string, start: Uint8Array): Promise<Entry | undefined> {
  const key = start.length > 0 ? start : LOWEST_KEY;
  const lookup = await state.lookup(store, key);
  return lookup.value ? { key, value: lookup.value } : lookup.right;
}

export async function firstUnder(state: StateView, store: string, prefix: Uint8Array): Promise<Entry | undefined> {
  const entry = await firstFrom(state, store, prefix);
  return entry && startsWith(entry.key, prefix) ? entry : undefined;
}

/** Proofs show only an absent key's neighbours. So the entry before a key is found from just below it, walking up if need be. */
async function lastBefore(state: StateView, store: string, end: Uint8Array): Promise<Entry | undefined> {
  const last = end.at(-1) ?? 0;
  const probe = last === 0 ? end.subarray(0, -1) : concatBytes(end.with(-1, last - 1), NEARLY_HIGHEST);
  if (probe.length === 0) return undefined;
  const lookup = await state.lookup(store, probe);
  let [found, next] = lookup.value ? [undefined, { key: probe, value: lookup.value }] : [lookup.left, lookup.right];
  for (let steps = 0; next && compareBytes(next.key, end) < 0; steps++) {
    if (steps === LIMITS.pageEntries)
      throw new TenderlightError('LIMIT_EXCEEDED', `More than the limit of ${steps} keys crowd just below \`end\`.`);
    found = next;
    next = await firstFrom(state, store, keyAfter(found.key));
  }
  return found;
}

export interface Bounds {
  store: string;
  start: Uint8Array;
  /** Not included. */
  end: Uint8Array;
  reverse: boolean;
}

/** The lowest entry within the bounds, or in reverse the highest. One proof shows it, and that none comes before it. */
export async function firstWithin(
  state: StateView,
  { store, start, end, reverse }: Bounds,
): Promise<Entry | undefined> {
  if (compareBytes(start, end) >= 0) return undefined;
  const entry = await (reverse ? lastBefore(state, store, end) : firstFrom(state, store, start));
  return entry && compareBytes(entry.key, start) >= 0 && compareBytes(entry.key, end) < 0 ? entry : undefined;
}

export interface RangeQuery {
  store: string;
  prefix: Uint8Array;
  after?: Uint8Array | null;
  limit: number;
}

export async function readRange(state: StateView, query: RangeQuery): Promise<{ entries: Entry[]; hasMore: boolean }> {
  const { store, prefix, after, limit } = query;
  const entries: Entry[] = [];
  let cursor = after && compareBytes(after, prefix) >= 0 ? keyAfter(after) : prefix;

  const asked = new Map<string, Promise<Entry | undefined>>();
  const ask = (start: Uint8Array): Promise<Entry | undefined> =>
    memoize(asked, toHex(start), () => firstFrom(state, store, start));

  // The walk never waits for the hint, and follows proofs alone. The hint only says which proofs to ask for early.
  let hinted: Uint8Array[] = [];
  let askedAhead = 0;
  let isWalking = true;
  function askAhead(): void {
    for (; isWalking && askedAhead < Math.min(hinted.length, entries.length + PROOFS_AHEAD); askedAhead++) {
      void ask(keyAfter(hinted[askedAhead] as Uint8Array));
    }
  }
  if (limit > 1) {
    const start = cursor;
    void state.hintKeys(store, prefix).then((keys) => {
      hinted = keys.filter((key) => startsWith(key, prefix) && compareBytes(key, start) >= 0).slice(0, limit);
      askAhead();
    });
  }

  try {
    for (;;) {
      const entry = await ask(cursor);
      if (!entry || !startsWith(entry.key, prefix)) return { entries, hasMore: false };
      if (entries.length === limit) return { entries, hasMore: true };
      entries.push(entry);
      cursor = keyAfter(entry.key);
      askAhead();
    }
  } finally {
    isWalking = false;
  }
}

/** Every entry under a prefix. A list past the limit is an error, never a shorter list. */
export async function readAll(state: StateView, store: string, prefix: Uint8Array): Promise<Entry[]> {
  const { entries, hasMore } = await readRange(state, { store, prefix, limit: LIMITS.listEntries });
  if (!hasMore) return entries;
  throw new TenderlightError(
    'LIMIT_EXCEEDED',
    `The list has more than the limit of ${LIMITS.listEntries} entries. Read it in pages with getRange.`,
  );
}

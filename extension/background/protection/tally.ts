/** The counts of each tab that shows a protected page. They come from the gateway and the browser, never from the page, and are not stored. */
import type { Hello } from '../../shared/protection-messages.js';
import { showStanding } from '../toolbar.js';
import { type Count, type Counts, standingOf } from './standing.js';

const KEPT_SERVERS = 50;

interface Tally extends Counts {
  /** The top page's port. There is none while only its first requests have been seen. */
  owner?: object;
}

const tallies = new Map<number, Tally>();

function show(tabId: number): void {
  const tally = tallies.get(tabId);
  showStanding(tabId, tally?.owner && standingOf(tally));
}

/** A page's first requests may be seen before its port is, so what has come since it began is kept. */
export function openTally(tabId: number, origin: string, owner: object, { startedAt, isResumed }: Hello): void {
  const early = tallies.get(tabId);
  const counts = early?.origin === origin ? early.counts.filter(({ at }) => at >= startedAt) : [];
  const unbound = counts.length > 0 ? (early?.unbound ?? []) : [];
  tallies.set(tabId, { origin, owner, counts, unbound, hasGap: isResumed });
  // The browser has cleared the badge of the last page.
  showStanding(tabId, undefined);
  show(tabId);
}

export function closeTally(tabId: number, owner?: object): void {
  if (owner && tallies.get(tabId)?.owner !== owner) return;
  tallies.delete(tabId);
  show(tabId);
}

export const siteIn = (tabId: number): string | undefined => countsOf(tabId)?.origin;

export const tabsOf = (origin: string): number[] => [...tallies.keys()].filter((tabId) => siteIn(tabId) === origin);

/** Undefined unless the tab's page was protected from its start. */
export function countsOf(tabId: number): Counts | undefined {
  const { owner, ...counts } = tallies.get(tabId) ?? {};
  return owner && (counts as Counts);
}

export type Entry = Omit<Count, 'count' | 'at'> & { at?: number; server?: string };

/** `server` names one that has no binding. A `change` of −1 takes an entry back. */
export function count(tabId: number, origin: string, { server, at = Date.now(), ...entry }: Entry, change = 1): void {
  const held = tallies.get(tabId);
  const tally =
    held && (held.owner || held.origin === origin) ? held : { origin, counts: [], unbound: [], hasGap: false };
  tallies.set(tabId, tally);
  const keyOf = ({ topic, status, chainId, error }: Entry): string => `${topic} ${status} ${chainId} ${error?.code}`;
  const same = tally.counts.find((old) => keyOf(old) === keyOf(entry));
  if (same) Object.assign(same, entry, { at, count: same.count + change });
  else tally.counts.push({ ...entry, at, count: change });
  tally.counts = tally.counts.filter((each) => each.count > 0);
  if (server && !tally.unbound.includes(server)) tally.unbound = [...tally.unbound, server].slice(-KEPT_SERVERS);
  show(tabId);
}

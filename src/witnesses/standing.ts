/**
 * The witness rules: whether a verified block may answer. A verified block is false only if more than a third of the trusted
 * stake lies, and that is caught as long as one honest witness is heard. So agreement confirms, a conflict is examined, and
 * lagging or silence counts for nothing.
 *
 * A header costs nothing to make up, so a conflict that shows no signatures within one examination yields to two other
 * origins that agree: whoever could cut off its commits could have cut off its header. With no two, blocks are withheld.
 *
 * Pure, with no I/O or timers: `after` takes a standing and an event to the next standing, and the rulings read it.
 */

import type { ErrorJson } from '../base/errors.js';
import type { Attack, Dispute, Dissent, WitnessRecords } from './records.js';

export interface Standing {
  /** Outlasts a restart. The rest does not. */
  records: WitnessRecords;
  /** As configured. What is recorded of another origin counts for nothing. */
  origins: readonly string[];
  /** How many hearings are under way that no answer may overtake. */
  hearings: number;
  /** How often confirmed blocks have been taken back, and the height above which they all lay. */
  withdrawals: { times: number; above: number };
}

export type Event =
  | { kind: 'hearing-begun' | 'hearing-ended' }
  /** An origin's header contradicts a block of ours. It is stored at once, so that a restart cannot lose it. */
  | { kind: 'conflict'; origin: string; doubt: Pick<Dispute, 'above' | 'below' | 'height'> }
  /** Its examination has shown neither a fork nor a lie. `backers` stand behind our block, which is at `height`. */
  | {
      kind: 'unexaminable';
      origin: string;
      reason: string;
      latestHeight: number;
      height: number;
      backers: readonly string[];
    }
  /** A restart, or a failure of our own, has cut its examination short. */
  | { kind: 'interrupted'; origin: string; latestHeight: number }
  | { kind: 'fork'; attack: Attack }
  | { kind: 'ban'; origin: string; error: ErrorJson }
  | { kind: 'pardon'; origins: readonly string[] }
  /** These origins stand behind a confirmed block. */
  | { kind: 'confirmed'; height: number; backers: readonly string[] };

type EventOf<Kind> = Extract<Event, { kind: Kind }>;

/** Why nothing may be served. */
export type Refusal =
  | { kind: 'halted'; attack: Attack }
  | { kind: 'disputed'; origin: string; dispute: Dispute }
  | { kind: 'withdrawn'; height: number };

export const standingOf = (records: WitnessRecords, origins: readonly string[]): Standing => ({
  records,
  origins,
  hearings: 0,
  withdrawals: { times: 0, above: Number.POSITIVE_INFINITY },
});

const isHeard = ({ origins, records }: Standing, origin: string): boolean =>
  origins.includes(origin) && !records.bans[origin];

export const openDisputes = (standing: Standing): Map<string, Dispute> =>
  new Map(Object.entries(standing.records.disputes).filter(([origin]) => isHeard(standing, origin)));

const without = <T>(record: Record<string, T>, origins: readonly string[]): Record<string, T> =>
  Object.fromEntries(Object.entries(record).filter(([origin]) => !origins.includes(origin)));

const recording = (standing: Standing, change: Partial<WitnessRecords>): Standing => ({
  ...standing,
  records: { ...standing.records, ...change },
});

const disputing = (standing: Standing, origin: string, dispute: Dispute): Standing =>
  recording(standing, { disputes: { ...standing.records.disputes, [origin]: dispute } });

const dissenting = (standing: Standing, origin: string, dissent: Dissent): Standing =>
  recording(standing, {
    disputes: without(standing.records.disputes, [origin]),
    dissenters: { ...standing.records.dissenters, [origin]: dissent },
  });

export function asideOf(standing: Standing, origin: string): Dissent | undefined {
  const dissent = standing.records.dissenters[origin];
  return dissent?.isAside && isHeard(standing, origin) ? dissent : undefined;
}

/** Whether answers wait for the examination of this origin's conflicts. They do until it has had one. */
export const holdsUpAnswers = ({ records }: Standing, origin: string): boolean =>
  !records.dissenters[origin] && !records.disputes[origin]?.isExamined;

const isBack = (standing: Standing, origin: string, height: number): boolean =>
  height >= (asideOf(standing, origin)?.height ?? 0);

/** The latest never goes backwards, so a dispute yields only at a block as high as any that it has withdrawn. */
function isOutvoted(
  standing: Standing,
  origin: string,
  dispute: Dispute,
  height: number,
  backers: readonly string[],
): boolean {
  const others = backers.filter(
    (other) => other !== origin && isHeard(standing, other) && isBack(standing, other, height),
  );
  return dispute.isExamined === true && height >= dispute.height && new Set(others).size >= 2;
}

function afterConflict(standing: Standing, { origin, doubt }: EventOf<'conflict'>): Standing {
  const dissent = standing.records.dissenters[origin];
  if (dissent)
    return dissent.isAside
      ? standing
      : dissenting(standing, origin, { ...dissent, isAside: true, height: doubt.height });
  const earlier = standing.records.disputes[origin] ?? { ...doubt, reason: 'the examination did not finish' };
  return disputing(standing, origin, {
    ...earlier,
    above: Math.min(doubt.above, earlier.above),
    below: doubt.below && earlier.below && Math.max(doubt.below, earlier.below),
    height: Math.max(doubt.height, earlier.height),
  });
}

/** Silence settles nothing: what was confirmed before the witness spoke is confirmed no longer. */
function withdrawing(standing: Standing, origin: string, dispute: Dispute, latestHeight: number): Standing {
  const { times, above } = standing.withdrawals;
  return {
    ...disputing(standing, origin, { ...dispute, height: Math.max(dispute.height, latestHeight) }),
    withdrawals: { times: times + 1, above: Math.min(above, dispute.above) },
  };
}

function afterUnexaminable(standing: Standing, event: EventOf<'unexaminable'>): Standing {
  const { origin, reason, height, backers } = event;
  const open = openDisputes(standing).get(origin);
  if (!open) return standing;
  const dispute = { ...open, reason, isExamined: true };
  return isOutvoted(standing, origin, dispute, height, backers)
    ? dissenting(standing, origin, { isAside: true, height, reason })
    : withdrawing(standing, origin, dispute, event.latestHeight);
}

function afterConfirmed(before: Standing, { height, backers }: EventOf<'confirmed'>): Standing {
  let standing = before;
  for (const [origin, dispute] of openDisputes(before)) {
    if (backers.includes(origin) && height >= dispute.height)
      standing = dispute.isExamined
        ? dissenting(standing, origin, { isAside: false, height, reason: dispute.reason })
        : recording(standing, { disputes: without(standing.records.disputes, [origin]) });
    else if (isOutvoted(before, origin, dispute, height, backers))
      standing = dissenting(standing, origin, { isAside: true, height, reason: dispute.reason });
  }
  for (const origin of backers) {
    const dissent = asideOf(before, origin);
    if (dissent && isBack(before, origin, height))
      standing = dissenting(standing, origin, { ...dissent, isAside: false });
  }
  return standing;
}

export function after(standing: Standing, event: Event): Standing {
  const { bans, disputes } = standing.records;
  switch (event.kind) {
    case 'hearing-begun':
      return { ...standing, hearings: standing.hearings + 1 };
    case 'hearing-ended':
      return { ...standing, hearings: standing.hearings - 1 };
    case 'conflict':
      return afterConflict(standing, event);
    case 'unexaminable':
      return afterUnexaminable(standing, event);
    case 'interrupted': {
      const dispute = openDisputes(standing).get(event.origin);
      return dispute ? withdrawing(standing, event.origin, dispute, event.latestHeight) : standing;
    }
    case 'fork':
      return recording(standing, { halt: event.attack });
    case 'ban':
      return recording(standing, { bans: { ...bans, [event.origin]: event.error } });
    case 'pardon':
      return recording(standing, { bans: without(bans, event.origins), disputes: without(disputes, event.origins) });
    case 'confirmed':
      return afterConfirmed(standing, event);
  }
}

/** The blocks that an event has taken back: those strictly between two heights. */
export function withdrawnBy(event: Event, before: Standing, next: Standing): Dispute | undefined {
  const isWithdrawal = 'origin' in event && next.withdrawals.times > before.withdrawals.times;
  return isWithdrawal ? next.records.disputes[event.origin] : undefined;
}

export function haltOf({ records }: Standing): Refusal | undefined {
  return records.halt && { kind: 'halted', attack: records.halt };
}

/** The dispute that withholds a block, unless its origin is among those behind that block or is outvoted by them. */
export function disputeOf(
  standing: Standing,
  height = Number.POSITIVE_INFINITY,
  backers: readonly string[] = [],
): Refusal | undefined {
  for (const [origin, dispute] of openDisputes(standing))
    if (height > dispute.above && !backers.includes(origin) && !isOutvoted(standing, origin, dispute, height, backers))
      return { kind: 'disputed', origin, dispute };
}

/** What the origins have said of a verified block. */
export interface Hearing {
  height: number;
  primary: string;
  agreeing: readonly string[];
  differing: readonly string[];
}

export type BlockRuling =
  Refusal | { kind: 'wait' } | { kind: 'unwitnessed' } | { kind: 'confirmed'; backers: string[] };

/** The origins whose word for a block counts. */
export function backersOf(standing: Standing, { height, primary, agreeing, differing }: Hearing): string[] {
  const witnesses = agreeing.filter(
    (origin) => origin !== primary && isHeard(standing, origin) && !differing.includes(origin),
  );
  return [...new Set([primary, ...witnesses])].filter((origin) => isBack(standing, origin, height));
}

/** Whether a verified block becomes a confirmed one. */
export function ruleOnBlock(standing: Standing, hearing: Hearing): BlockRuling {
  if (standing.hearings > 0) return { kind: 'wait' };
  const backers = backersOf(standing, hearing);
  const refusal = haltOf(standing) ?? disputeOf(standing, hearing.height, backers);
  return refusal ?? (backers.length >= 2 ? { kind: 'confirmed', backers } : { kind: 'unwitnessed' });
}

/** Whether a block may have been taken back since the withdrawals numbered `since`. */
export function withdrawalOf(standing: Standing, height: number, since: number): Refusal | undefined {
  const { times, above } = standing.withdrawals;
  if (times === since || height <= above) return undefined;
  return disputeOf(standing, height) ?? { kind: 'withdrawn', height };
}

/** Whether an answer may leave that rests on a confirmed block, for work that began at `since`. */
export function ruleOnAnswer(
  standing: Standing,
  height: number,
  since: number,
): Refusal | { kind: 'wait' } | { kind: 'serve' } {
  if (standing.hearings > 0) return { kind: 'wait' };
  return haltOf(standing) ?? withdrawalOf(standing, height, since) ?? { kind: 'serve' };
}

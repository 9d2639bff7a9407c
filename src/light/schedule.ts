/**
 * The paper's Schedule: which height to try next. With `verified` the latest verified height, both schedules return
 *
 * - (S1) a height in (verified, target], when the height just tried is verified;
 * - (S2) a height in (verified, tried), when it could not be;
 * - (S3) the target, once that is verified.
 */
export interface Progress {
  verified: number;
  tried: number;
  target: number;
  /** Heights that were fetched and are still unverified, ascending. */
  unverified: readonly number[];
}

export interface Schedule {
  next(progress: Progress): number;
  /** Heights that are likely to be needed soon, and so worth fetching beside the next one. */
  ahead(progress: Progress): number[];
}

const midpoint = (low: number, high: number): number => low + Math.ceil((high - low) / 2);

/** Bisection. After a success it goes back to the nearest block it already holds, so no block is fetched in vain. */
const skipping: Schedule = {
  next({ verified, tried, target, unverified }) {
    if (verified < tried) return midpoint(verified, tried);
    return unverified.find((height) => height > verified) ?? target;
  },
  ahead({ verified, tried }) {
    if (verified >= tried) return [];
    const pivot = midpoint(verified, tried);
    return [midpoint(verified, pivot), midpoint(pivot, tried)].filter((height) => height !== pivot && height < tried);
  },
};

const SEQUENTIAL_WINDOW = 20;

const sequential: Schedule = {
  next: ({ verified, target }) => Math.min(verified + 1, target),
  ahead: ({ verified, target }) =>
    Array.from({ length: Math.min(SEQUENTIAL_WINDOW, target - verified) }, (_, i) => verified + 1 + i),
};

export const SCHEDULES = { skipping, sequential };
export type ScheduleName = keyof typeof SCHEDULES;

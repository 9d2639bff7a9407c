import { LIMITS } from '../base/limits.js';

const NEWEST_KEPT = 16;

/**
 * Which of these ascending heights to drop. The root, the lowest and the newest blocks stay. The rest are thinned where
 * they stand closest, so that any past height has a stored block near it.
 */
export function heightsToPrune(heights: readonly number[], pinned: readonly number[]): number[] {
  const kept = [...heights];
  const dropped: number[] = [];
  while (kept.length > LIMITS.storedBlocks) {
    let closest = { index: 1, gap: Number.POSITIVE_INFINITY };
    for (let index = 1; index < kept.length - NEWEST_KEPT; index++) {
      const gap = (kept[index + 1] as number) - (kept[index - 1] as number);
      if (gap < closest.gap && !pinned.includes(kept[index] as number)) closest = { index, gap };
    }
    dropped.push(...kept.splice(closest.index, 1));
  }
  return dropped;
}

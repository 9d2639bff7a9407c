/** What has become of a protected page's requests, and the one rule for when all of them may be called proven. */
import type { ErrorJson } from '../../../src/base/errors.js';
import type { Status } from '../../../src/gateway/index.js';

export interface Count {
  topic: string;
  /** `escaped` went around the wrapper, and `blocked` was stopped as it tried to. */
  status: Status | 'escaped' | 'blocked';
  count: number;
  chainId?: string;
  /** The last of them. */
  error?: ErrorJson;
  at: number;
}

export interface Counts {
  origin: string;
  counts: Count[];
  /** The page's Cosmos servers that had no binding. */
  unbound: string[];
  /** The page ran for a time in which nothing was counted. */
  hasGap: boolean;
}

export type Standing = 'waiting' | 'proven' | 'mixed' | 'refused';

export function standingOf({ counts, hasGap }: Counts): Standing {
  if (counts.some(({ status }) => status === 'refused' || status === 'blocked')) return 'refused';
  if (hasGap || counts.some(({ status }) => status !== 'proven')) return 'mixed';
  return counts.length > 0 ? 'proven' : 'waiting';
}

export type Reason =
  | 'trust-expired'
  | 'malformed-block'
  | 'chain-id-mismatch'
  | 'height-not-increasing'
  | 'time-not-increasing'
  | 'header-from-future'
  | 'commit-mismatch'
  | 'validators-mismatch'
  | 'next-validators-mismatch'
  | 'vote-mismatch'
  | 'insufficient-signatures'
  | 'adjacent-validators-mismatch'
  | 'invalid-signature'
  | 'next-validators-missing'
  | 'insufficient-overlap';

/** A broken rule, with the numbers that broke it. Powers are decimal strings, times RFC 3339. */
export interface Violation {
  reason: Reason;
  message: string;
  details: Record<string, string | number>;
}

/**
 * `cannot-verify` says nothing against the block: too few of the validators we trust have signed it, and a block in
 * between may close the gap. `invalid` is final for this pair of blocks at this time.
 */
export type Verdict = { verdict: 'ok' } | ({ verdict: 'cannot-verify' | 'invalid' } & Violation);

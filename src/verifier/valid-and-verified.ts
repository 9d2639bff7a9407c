/**
 * The paper's ValidAndVerified. Trusts the trusted block and the clock; assumes nothing about the untrusted block.
 * Pure: it is asynchronous only because WebCrypto is.
 */
import * as predicates from './predicates.js';
import type { Verdict } from './verdict.js';

export type Rules = typeof predicates;

const VALIDITY_RULES = [
  'trustedIsWithinPeriod',
  'chainIdsMatch',
  'blockIsWellFormed',
  'commitIsForHeader',
  'validatorsMatchHeader',
  'nextValidatorsMatchHeaders',
  'votesMatchValidators',
  'heightIncreases',
  'timeIncreases',
  'headerIsFromPast',
  'signedByTwoThirds',
  'adjacentValidatorsFollow',
] as const;

/** `rules` is for the model checker, which takes one away to see a property break. */
export async function validAndVerified(step: predicates.Step, rules: Rules = predicates): Promise<Verdict> {
  for (const rule of VALIDITY_RULES) {
    const broken = rules[rule](step);
    if (broken) return { verdict: 'invalid', ...broken };
  }

  // Stake is counted before any signature is checked, so a skip that fails costs no curve arithmetic.
  const tooFar = rules.signedByTrustedThird(step);
  if (tooFar) return { verdict: 'cannot-verify', ...tooFar };

  const forged = await rules.countedSignaturesVerify(step);
  return forged ? { verdict: 'invalid', ...forged } : { verdict: 'ok' };
}

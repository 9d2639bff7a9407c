/** Counting stake. Nothing here checks a signature: it says whose signatures would have to be good. */
import { VoteFlag } from '../block/commit.js';
import type { SignedBlock } from '../block/light-block.js';
import { powerOf, type Validator, type ValidatorSet } from '../block/validators.js';

export interface Fraction {
  numerator: bigint;
  denominator: bigint;
}

export const ONE_THIRD: Fraction = { numerator: 1n, denominator: 3n };
export const TWO_THIRDS: Fraction = { numerator: 2n, denominator: 3n };

export const exceeds = (power: bigint, total: bigint, share: Fraction): boolean =>
  power * share.denominator > total * share.numerator;

/** The members of `set` that voted for the block, largest stake first. Each counts once; nil votes do not count. */
export function signersIn(set: ValidatorSet, { commit }: Pick<SignedBlock, 'commit'>): Validator[] {
  const voters = new Set(commit.votes.filter((vote) => vote.flag === VoteFlag.commit).map((vote) => vote.address));
  return set.validators.filter((validator) => voters.delete(validator.address));
}

export const signedPower = (set: ValidatorSet, block: Pick<SignedBlock, 'commit'>): bigint =>
  powerOf(signersIn(set, block));

/**
 * Adds signers of `set` to `chosen`, largest stake first, until they hold more than `share` of it. Those chosen already
 * count first, so that one signature serves both tallies. Members are kept with the key that `set` has for them.
 */
export function chooseSigners(
  chosen: Map<string, Validator>,
  set: ValidatorSet,
  block: SignedBlock,
  share: Fraction,
): void {
  const signers = signersIn(set, block);
  let power = powerOf(signers.filter(({ address }) => chosen.has(address)));
  for (const signer of signers) {
    if (exceeds(power, set.totalPower, share)) return;
    if (chosen.has(signer.address)) continue;
    chosen.set(signer.address, signer);
    power += signer.power;
  }
}

/** Reads a trust level such as `'1/3'`. Below one third, all the signers could be faulty. */
export function parseTrustLevel(text: string): Fraction {
  const [, top, bottom] = /^\s*(\d{1,9})\s*\/\s*(\d{1,9})\s*$/.exec(text) ?? [];
  const level = { numerator: BigInt(top ?? 0), denominator: BigInt(bottom ?? 0) };
  if (level.numerator === 0n || level.numerator > level.denominator || 3n * level.numerator < level.denominator) {
    throw new Error("must be a fraction from '1/3' to '1/1'");
  }
  return level;
}

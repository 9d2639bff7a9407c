/**
 * F1 fee distribution, as x/distribution's CalculateDelegationRewards has it. A validator's history is cut into periods, and
 * the ratio of a period is all that one token has earned up to its end. A slash ends a period, and shrinks the stake.
 */
import { inBackground } from '../../../base/async.js';
import { uint64BigEndian } from '../../../base/bytes.js';
import { decode } from '../../../codec/codec.js';
import { type Coins, mapCoins, NO_COINS, readCoins, subtractCoins, sumCoins } from '../../coins.js';
import { mulTruncate, ONE, worthOf } from '../../decimal.js';
import { decoding, expectLayout, readInteger } from '../../decoding.js';
import { key, sized, uint64At } from '../../keys.js';
import { entriesIn, type Module, valueIn } from '../../layout.js';
import type { SdkState } from '../../sdk-state.js';
import { namedValidator, type StoredDelegation } from '../staking/records.js';

export const DISTRIBUTION: Module = { name: 'distribution', store: 'distribution', versions: { from: 2, to: 3 } };

const startingInfoKey = (validator: Uint8Array, delegator: Uint8Array): Uint8Array =>
  key(0x04, sized(validator), sized(delegator));
/** The one key of the SDK whose number is little-endian. */
const ratioKey = (validator: Uint8Array, period: bigint): Uint8Array =>
  key(0x05, sized(validator), uint64BigEndian(period).reverse());
const currentRewardsKey = (validator: Uint8Array): Uint8Array => key(0x06, sized(validator));
const slashesPrefix = (validator: Uint8Array): Uint8Array => key(0x08, sized(validator));

/** How far rounding may leave the stake above what its shares are worth. */
const STAKE_MARGIN = 3n;

export interface RewardHistory {
  stake: bigint;
  startingRatio: Coins;
  /** Each with the ratio of the period that it ended. */
  slashes: { fraction: bigint; ratio: Coins }[];
  endingRatio: Coins;
  /** What the delegation's shares are worth now. */
  worth: bigint;
}

/** DecCoins. Throws where a node would panic. */
export function rewardsOver({ stake, startingRatio, slashes, endingRatio, worth }: RewardHistory): Coins {
  let [rewards, from] = [NO_COINS, startingRatio];
  function earnUpTo(ratio: Coins): void {
    const growth = subtractCoins(ratio, from);
    expectLayout([...growth.values()].every((amount) => amount >= 0n));
    rewards = sumCoins(
      rewards,
      mapCoins(growth, (amount) => mulTruncate(amount, stake)),
    );
    from = ratio;
  }
  for (const { fraction, ratio } of slashes) {
    earnUpTo(ratio);
    stake = mulTruncate(stake, ONE - fraction);
  }
  expectLayout(stake <= worth + STAKE_MARGIN);
  if (stake > worth) stake = worth;
  earnUpTo(endingRatio);
  return rewards;
}

async function required<T>(state: SdkState, key: Uint8Array, read: (value: Uint8Array) => T): Promise<T> {
  const value = await valueIn(state, DISTRIBUTION, key);
  return decoding('rewards', () => {
    expectLayout(value);
    return read(value);
  });
}

async function slashesOf(state: SdkState, operator: Uint8Array) {
  const prefix = slashesPrefix(operator);
  const entries = await entriesIn(state, DISTRIBUTION, prefix);
  return decoding('slashes', () =>
    entries.map(({ key, value }) => {
      const { validatorPeriod, fraction } = decode('cosmos.distribution.v1beta1.ValidatorSlashEvent', value);
      return { height: uint64At(key, prefix.length), period: validatorPeriod, fraction: readInteger(fraction) };
    }),
  );
}

export async function pendingRewards(
  state: SdkState,
  delegator: Uint8Array,
  { operator, shares }: StoredDelegation,
): Promise<Coins> {
  const ratioOf = (period: bigint): Promise<Coins> =>
    required(state, ratioKey(operator, period), (value) =>
      readCoins(decode('cosmos.distribution.v1beta1.ValidatorHistoricalRewards', value).cumulativeRewardRatio),
    );
  const allSlashes = inBackground(slashesOf(state, operator));
  const [validator, start, current] = await Promise.all([
    namedValidator(state, operator),
    required(state, startingInfoKey(operator, delegator), (value) =>
      decode('cosmos.distribution.v1beta1.DelegatorStartingInfo', value),
    ),
    required(state, currentRewardsKey(operator), (value) =>
      decode('cosmos.distribution.v1beta1.ValidatorCurrentRewards', value),
    ),
  ]);
  if (start.height === BigInt(state.height)) return NO_COINS;

  const since = allSlashes.then((all) =>
    all.filter(({ height, period }) => height >= start.height && period > start.previousPeriod),
  );
  const [startingRatio, lastRatio, slashes] = await Promise.all([
    ratioOf(start.previousPeriod),
    ratioOf(current.period - 1n),
    since.then((each) =>
      Promise.all(each.map(async ({ fraction, period }) => ({ fraction, ratio: await ratioOf(period) }))),
    ),
  ]);
  return decoding('rewards', () => {
    // The open period is ended in thought. With no tokens, what it earned goes to the community pool.
    const open =
      validator.tokens === 0n ? NO_COINS : mapCoins(readCoins(current.rewards), (amount) => amount / validator.tokens);
    const endingRatio = sumCoins(lastRatio, open);
    return rewardsOver({
      stake: readInteger(start.stake),
      startingRatio,
      slashes,
      endingRatio,
      worth: worthOf(shares, validator),
    });
  });
}

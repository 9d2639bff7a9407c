/** The SDK's formulas, each held against a slower way to the same number. The table of real queries has the exact digits. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDec, mul, ONE, parseDec, quo, round } from '../../src/cosmos/decimal.js';
import { rewardsOver } from '../../src/cosmos/modules/distribution/rewards.js';
import { countVotes } from '../../src/cosmos/modules/gov/tally.js';
import { lockedCoins } from '../../src/cosmos/modules/vesting.js';

const holds = (...args) => fc.assert(fc.property(...args), { seed: 14, numRuns: 300 });
const between = (min, max) => fc.bigInt({ min, max });
const signed = between(-(10n ** 45n), 10n ** 45n);
const abs = (value) => (value < 0n ? -value : value);
const sum = (values) => values.reduce((total, value) => total + value, 0n);
const stake = (amount) => new Map([['stake', amount]]);
const listed = (amount) => [{ denom: 'stake', amount: String(amount) }];

test('a decimal is read as it is written, and nothing else is read', () => {
  holds(signed, (scaled) => parseDec(formatDec(scaled)) === scaled);
  expect(['0.5', '-0.5', '7'].map(parseDec)).toEqual([ONE / 2n, -ONE / 2n, 7n * ONE]);
  for (const text of ['', '.5', '1.', '1e3', ' 1', `0.${'1'.repeat(19)}`]) expect(() => parseDec(text)).toThrow();
});

test('products and quotients are the nearest decimal, and a half goes to the even one', () => {
  holds(signed, signed, (a, b) => 2n * abs(mul(a, b) * ONE - a * b) <= ONE);
  // The cut at 36 decimals can move a quotient by that much more.
  holds(signed, between(1n, 10n ** 45n), (a, b) => 2n * abs(quo(a, b) * b - a * ONE) * ONE <= b * (ONE + 2n));
  holds(signed, (whole) => round(whole * ONE + ONE / 2n) % 2n === 0n);
});

const eras = fc.array(fc.record({ perToken: between(0n, 10n ** 24n), fraction: between(0n, ONE) }), { maxLength: 6 });

/** In each era a token earns `perToken`, and then `fraction` of it is slashed. */
function historyOf(tokens, past, lastPerToken, worth) {
  let ratio = 5n * ONE;
  const slashes = past.map(({ perToken, fraction }) => {
    ratio += perToken;
    return { fraction, ratio: stake(ratio) };
  });
  return { stake: tokens, startingRatio: stake(5n * ONE), slashes, endingRatio: stake(ratio + lastPerToken), worth };
}

test('rewards are what each era paid on the stake that was left, rounded down', () => {
  holds(between(1n, 10n ** 36n), eras, between(0n, 10n ** 24n), (tokens, past, last) => {
    const all = [...past, { perToken: last, fraction: 0n }];
    const fine = ONE ** BigInt(all.length);
    let [left, exact] = [tokens * fine, 0n];
    for (const { perToken, fraction } of all) {
      exact += left * perToken;
      left = (left * (ONE - fraction)) / ONE;
    }
    const lost = exact / fine / ONE - rewardsOver(historyOf(tokens, past, last, tokens)).get('stake');
    // Each slash cuts the stake by less than 10^-18, and each era's payment is cut as much.
    const allowed = sum(all.map(({ perToken }, slashes) => 2n + (BigInt(slashes) * perToken) / ONE));
    return lost >= 0n && lost <= allowed;
  });
});

test('a stake may exceed its worth by 3 in the last place, where a node would panic at 4', () => {
  const over = (excess) => rewardsOver(historyOf(ONE + excess, [], 1000n * ONE, ONE));
  expect(over(3n)).toEqual(stake(1000n * ONE));
  expect(() => over(4n)).toThrow();
  expect(() => rewardsOver(historyOf(ONE, [], -1n, ONE))).toThrow();
});

const START = 1_700_000_000n;
const account = (amount, end, more) => ({
  originalVesting: listed(amount),
  delegatedVesting: [],
  endTime: String(end),
  ...more,
});
const lockedAt = (vesting, now, type = '') => lockedCoins(type, vesting, now).get('stake') ?? 0n;
const amounts = between(1n, 10n ** 30n);

test('continuous vesting follows the line from its start to its end', () => {
  holds(amounts, between(1n, 10n ** 9n), between(-5n, 1005n), (amount, length, thousandths) => {
    const elapsed = (length * thousandths) / 1000n;
    const locked = lockedAt(account(amount, START + length, { startTime: String(START) }), START + elapsed);
    if (elapsed <= 0n || elapsed >= length) return locked === (elapsed <= 0n ? amount : 0n);
    return abs(locked - (amount * (length - elapsed)) / length) <= 1n + amount / ONE;
  });
});

test('a period vests in the second that it ends', () => {
  const periods = fc.array(fc.tuple(between(1n, 4n), amounts), { minLength: 1, maxLength: 5 });
  holds(periods, between(-1n, 21n), (plan, elapsed) => {
    const ends = plan.map((_, index) => sum(plan.slice(0, index + 1).map(([length]) => length)));
    const vesting = account(sum(plan.map(([, amount]) => amount)), START + ends.at(-1), {
      startTime: String(START),
      periods: plan.map(([length, amount]) => ({ length: String(length), amount: listed(amount) })),
    });
    const toCome = plan.filter((_, index) => ends[index] > elapsed).map(([, amount]) => amount);
    return lockedAt(vesting, START + elapsed) === sum(toCome);
  });
});

test('what is delegated is not locked twice, and a permanent lock outlasts its end time', () => {
  holds(amounts, amounts, between(-1n, 1n), (amount, delegated, late) => {
    const vesting = account(amount, START, { delegatedVesting: listed(delegated) });
    const held = amount > delegated ? amount - delegated : 0n;
    expect(lockedAt(vesting, START + late)).toBe(late < 0n ? held : 0n);
    expect(lockedAt(vesting, START + late, '/cosmos.vesting.v1beta1.PermanentLockedAccount')).toBe(held);
  });
});

test("each bonded token counts once: for its delegator's option, or else for its validator's", () => {
  const option = fc.option(fc.integer({ min: 1, max: 4 }), { nil: undefined });
  const delegator = fc.record({ option, validator: fc.nat(3), tokens: between(1n, 10n ** 12n) });
  holds(fc.array(delegator, { maxLength: 12 }), fc.tuple(option, option, option, option), (delegators, chosen) => {
    // Each has been slashed to a third, and the last is not bonded.
    const tokensAt = (index) => 1n + sum(delegators.filter((d) => d.validator === index).map(({ tokens }) => tokens));
    const bonded = new Map([0, 1, 2].map((i) => [`v${i}`, { tokens: tokensAt(i), shares: 3n * ONE * tokensAt(i) }]));
    const ballot = (voter, option, delegations) =>
      option ? [{ voter, options: [{ option, weight: ONE }], delegations }] : [];
    const ballots = [
      ...chosen.flatMap((option, index) => ballot(`v${index}`, option, [])),
      ...delegators.flatMap(({ option, validator, tokens }, index) =>
        ballot(`d${index}`, option, [{ validator: `v${validator}`, shares: 3n * ONE * tokens }]),
      ),
    ];
    const holders = [...delegators, ...[0, 1, 2].map((validator) => ({ validator, tokens: 1n }))];
    const isFor = (wanted) => (each) => each.validator < 3 && (each.option ?? chosen[each.validator]) === wanted;
    const expected = [1, 2, 3, 4].map((wanted) => String(sum(holders.filter(isFor(wanted)).map((h) => h.tokens))));
    expect(Object.values(countVotes(ballots, bonded))).toEqual(expected);
  });
});

/**
 * The paper's Blockchain module: a reference chain, a faulty set, a clock, and a primary. A set of nodes is a bit mask.
 * Whatever the TLA+ leaves open is asked of `choose(options)`.
 */
import { ABSENT_VOTE, VoteFlag } from '../../src/block/commit.js';
import { ONE_THIRD } from '../../src/verifier/tally.js';

const TRUSTING_PERIOD = 1000n;
const FAR_FUTURE = 1_000_000n;
export const TRUST = { trustingPeriod: TRUSTING_PERIOD, maxClockDrift: 0n, trustLevel: ONE_THIRD };

const membersOf = (set) => [0, 1, 2, 3, 4, 5, 6].filter((node) => set & (1 << node));
const sizeOf = (set) => membersOf(set).length;
const remembering = (make) => {
  const made = new Map();
  return (key) => made.get(key) ?? made.set(key, make(key)).get(key);
};
export const subsetsOf = remembering((set) =>
  Array.from({ length: set + 1 }, (_, i) => i).filter((subset) => (subset & set) === subset),
);
export const isCorrectPower = (faulty, set) => sizeOf(set & ~faulty) > 2 * sizeOf(set & faulty);
export const quorumsOf = remembering((set) => subsetsOf(set).filter((subset) => 3 * sizeOf(subset) > 2 * sizeOf(set)));

export const timeOf = (height) => BigInt(10 * height);

/** Only which blocks have expired matters, so the clock has one value for each count of them, at the very boundary. */
export const clockWith = (expired) =>
  expired === 0 ? timeOf(1) + TRUSTING_PERIOD - 1n : timeOf(expired) + TRUSTING_PERIOD;

export const validatorSet = remembering((set) => ({
  validators: membersOf(set).map((node) => ({ address: `node ${node}`, power: 1n })),
  totalPower: BigInt(sizeOf(set)),
  hash: `set ${set}`,
}));

/** The record of who signed, in place of signature arithmetic. */
const [SIGNED, NOT_SIGNED] = [Uint8Array.of(1), Uint8Array.of(0)];
export const findUnsigned = async (batch) => batch.findIndex(({ signature }) => signature !== SIGNED);

/** `claimed` nodes appear in the commit, and `commits` have really signed. */
export function lightBlock({ height, time, vs, nextVs, commits, claimed = commits, isForged = false }) {
  const hash = `${isForged ? 'FF' : '00'}0${height}`;
  const vote = (node) => ({
    flag: VoteFlag.commit,
    address: `node ${node}`,
    timestamp: time,
    signature: commits & (1 << node) ? SIGNED : NOT_SIGNED,
  });
  const votes = [
    ...membersOf(vs).map((node) => (claimed & (1 << node) ? vote(node) : ABSENT_VOTE)),
    ...membersOf(claimed & ~vs).map(vote),
  ];
  return {
    facts: { height, time, vs, nextVs, commits, isForged },
    hash,
    header: {
      version: { block: 11n },
      chainId: 'model',
      height,
      time,
      proposerAddress: '0'.repeat(40),
      validatorsHash: validatorSet(vs).hash,
      nextValidatorsHash: validatorSet(nextVs).hash,
    },
    commit: { height, round: 0, blockId: { hash, parts: { total: 1, hash } }, votes },
    validators: validatorSet(vs),
  };
}

/** `sets[h]` is the validator set of height h. The target's next set is never used, so it repeats the target's own. */
export function createWorld({ all, faulty, sets, expired, isPrimaryCorrect }, choose) {
  const target = sets.length - 1;
  const reference = (height) => ({
    height,
    time: timeOf(height),
    vs: sets[height],
    nextVs: sets[height + 1] ?? sets[height],
  });

  const correct = (height) => lightBlock({ ...reference(height), commits: choose(quorumsOf(sets[height])) });
  const withAnyCommits = (height) => lightBlock({ ...reference(height), commits: choose(subsetsOf(all)) });
  function forged(height) {
    const vs = choose(subsetsOf(all));
    return lightBlock({
      height,
      vs,
      // A forged block's next validators matter only once it is verified, which breaks Correctness already.
      nextVs: faulty,
      time: choose([...new Set([timeOf(height), timeOf(1), timeOf(height - 1), timeOf(target) + 5n, FAR_FUTURE])]),
      commits: choose(subsetsOf(faulty)),
      claimed: choose([undefined, vs]),
      isForged: true,
    });
  }

  return {
    target,
    isPrimaryCorrect,
    expired,
    root: lightBlock({ ...reference(1), commits: all }),
    primary: {
      fetchLightBlock: async (height) =>
        (isPrimaryCorrect ? correct : choose([correct, withAnyCommits, forged], 0.6))(height),
      fetchNextValidators: async ({ facts }) => validatorSet(facts.nextVs),
      prefetch() {},
    },
    nextValidatorsOf: ({ facts }) => validatorSet(facts.nextVs),
    advanceClock() {
      this.expired = choose(
        Array.from({ length: target - this.expired + 1 }, (_, i) => this.expired + i),
        0.85,
      );
    },
  };
}

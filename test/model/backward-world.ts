/**
 * The world of world.ts, seen from its highest block. The validators of expired blocks may be faulty, and correct validators
 * may have signed a proposal that lost. Such a proposal follows from the true parent, and so has its hash and the true sets.
 */
import { isCorrectPower, lightBlock, quorumsOf, subsetsOf, timeOf, validatorSet } from './world.js';

const hashOf = (kind, height) => `${{ true: '00', lost: '11', forged: 'FF' }[kind]}0${height}`;

/** The last of `sets` is only the base's next set. */
export function createBackwardWorld({ all, faulty, sets, expired, isPrimaryCorrect }, choose) {
  const top = sets.length - 2;

  function block(kind, height, { parent = 'true', ...facts }) {
    const reference = { height, time: timeOf(height), vs: sets[height], nextVs: sets[height + 1] };
    const { header, commit, validators } = lightBlock({ ...reference, ...facts });
    const hash = hashOf(kind, height);
    return {
      kind,
      hash,
      header: { ...header, lastBlockId: { hash: hashOf(parent, height - 1) } },
      commit: { ...commit, blockId: { ...commit.blockId, hash } },
      validators,
    };
  }

  const correct = (height) => block('true', height, { commits: choose(quorumsOf(sets[height])) });
  function lost(height) {
    const set = sets[height];
    // While more than 2/3 of a set are correct, consensus lets no second proposal gather a commit.
    const canGather = (signers) => !isCorrectPower(faulty, set) || !quorumsOf(set).includes(signers);
    return block('lost', height, { commits: choose(subsetsOf(set).filter(canGather)) });
  }
  function forged(height) {
    const vs = choose(subsetsOf(all));
    return block('forged', height, {
      vs,
      parent: choose(['forged', 'true'], 0.6),
      time: choose([timeOf(height), timeOf(top) - 1n, timeOf(top)], 0.6),
      commits: choose(subsetsOf(faulty).toReversed(), 0.6),
      claimed: choose([undefined, vs]),
    });
  }
  /** A forged header may be dated so as to pass for one that is still trusted. */
  const forgedHeader = (height) =>
    block('forged', height, { nextVs: faulty, commits: 0, time: choose([timeOf(height), timeOf(top) - 2n]) });
  const trueHeader = (height) => block('true', height, { commits: 0 });

  return {
    top,
    isPrimaryCorrect,
    expired,
    base: trueHeader(top),
    primary: {
      fetchLightBlock: async (height) => (isPrimaryCorrect ? correct : choose([correct, lost, forged], 0.3))(height),
      fetchHeader: async (height) => (isPrimaryCorrect ? trueHeader : choose([trueHeader, forgedHeader], 0.3))(height),
      fetchNextValidators: async ({ header }) => validatorSet(Number(header.nextValidatorsHash.split(' ')[1])),
    },
    advanceClock() {
      this.expired = choose(
        Array.from({ length: Math.max(0, top - this.expired) + 1 }, (_, i) => this.expired + i),
        0.85,
      );
    },
  };
}

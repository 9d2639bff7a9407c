import { utf8 } from '../../src/base/bytes.js';

/** Continues `chain` from `height` to its tip's height and times, but differently. `first` is the first new block's content. */
export function forkOf(chain, height, first = { writes: [['bank', utf8('alice'), utf8('999')]] }, options = {}) {
  const fork = chain.fork(height, options);
  while (fork.height < chain.height) {
    const timeMs = Number(chain.block(fork.height + 1).header.time / 1_000_000n);
    fork.produce({ timeMs, ...(fork.height === height && first) });
  }
  return fork;
}

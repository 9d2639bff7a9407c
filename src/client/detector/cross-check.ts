/**
 * The detector. A verified block is false only if more than a third of the trusted stake lies. That is caught here as long
 * as one honest witness is heard: agreement confirms, a conflict is examined, and lagging or silence counts for nothing.
 */
import { deferred, ignore, withDeadline } from '../../base/async.js';
import { TenderlightError } from '../../base/errors.js';
import { EndpointError } from '../../rpc/endpoint-error.js';
import type { ChainState } from '../chain-state.js';
import { causesOf } from '../endpoint-pool.js';
import { type Trace, targetOf } from '../trace.js';
import { contradicts } from './find-fork.js';
import { GRACE_MS, type Inquiry } from './inquiry.js';
import { judge } from './judge.js';

export class NoWitnessError extends TenderlightError {
  /** A witness has gone past the block and no longer keeps it. */
  readonly isPruned: boolean;

  constructor(chain: ChainState, height: number, { failures, primary }: Inquiry) {
    const causes = causesOf(new Map([...chain.pool.bans().filter(([banned]) => banned !== primary), ...failures]));
    super(
      'NO_WITNESS',
      `No witness confirms block ${height} of ${chain.config.chainId}, which ${primary.host} sent. ${causes}.`,
    );
    this.isPruned = [...failures.values()].some(
      ({ code, fault, facts }) => code === 'HEIGHT_UNAVAILABLE' && fault === 'lacks' && !facts.missing,
    );
  }
}

export const lagging = (height: number): EndpointError =>
  new EndpointError('NO_WITNESS', 'lacks', `it has only reached block ${height}`);

/** Returns how many origins confirm the trace's target. Answers that come after it has returned are examined all the same. */
export async function crossCheck(chain: ChainState, trace: Trace, inquiry: Inquiry): Promise<number> {
  if (!chain.pool.hasWitnesses) return 0;
  const block = targetOf(trace);
  const { height } = block.header;
  const [agreed, differed] = [new Set<string>(), new Set<string>()];
  const below = chain.blocks.heightAbove(height) ?? null;
  const firstAgreement = deferred<void>();

  const hearings = [...inquiry.claims(height)].map(([witness, asked]) => ({
    witness,
    done: asked.then(async (claim) => {
      if (claim.hash === block.hash) {
        agreed.add(witness.origin);
        firstAgreement.resolve();
      } else if (contradicts(claim, block)) {
        differed.add(witness.origin);
        inquiry.failures.set(
          witness,
          await judge(chain, { ...trace, below, primary: inquiry.primary, witness, claim }),
        );
      } else inquiry.failures.set(witness, lagging(claim.header.height));
    }, ignore),
  }));
  const heardFrom = (some: typeof hearings): Promise<unknown> => Promise.all(some.map(({ done }) => done));

  await Promise.race([firstAgreement.promise, heardFrom(hearings)]);
  await withDeadline(heardFrom(hearings.filter(({ witness }) => !witness.isTroubled)), GRACE_MS, ignore);
  await heardFrom(hearings.filter(({ witness }) => chain.disputes.open.has(witness.origin)));
  await chain.disputes.examined();
  chain.assertTrusted();

  for (const { origin, ban } of inquiry.witnesses) if (ban || differed.has(origin)) agreed.delete(origin);
  const behindIt = new Set([...agreed, inquiry.primary.origin]);
  chain.disputes.assertNoneAgainst(height, behindIt);
  if (agreed.size === 0) throw new NoWitnessError(chain, height, inquiry);
  await chain.disputes.settleUpTo(height, behindIt);
  return agreed.size;
}

/** Finds, verifies and confirms the latest block: the highest that the primary has and a witness has reached. */
import { ignore, inBackground } from '../base/async.js';
import { hasCode } from '../base/errors.js';
import type { HashedHeader } from '../block/header.js';
import { EndpointError } from '../rpc/endpoint-error.js';
import { advanceTo } from './advance.js';
import type { BlockSource } from './block-source.js';
import type { ChainState } from './chain-state.js';
import { stalenessOf } from './clock-checks.js';
import type { Confirmed } from './confirmed-blocks.js';
import { auditTips } from './detector/audit.js';
import { lagging, NoWitnessError } from './detector/cross-check.js';
import { contradicts } from './detector/find-fork.js';
import { type Inquiry, withWitnesses } from './detector/inquiry.js';
import type { Endpoint } from './endpoint.js';
import { CLIENT } from './endpoint-pool.js';

/** Told early which height will probably be the result, so that proofs can be asked for meanwhile. */
type OnLikelyHeight = (height: number) => void;

/** A witness whose tip is this much later than the primary's takes its place. */
const FAR_AHEAD_NANOS = 10_000_000_000n;

/** Highest first. A tip that a witness contradicts is tried although that witness has not reached it, so that it is examined. */
function candidateHeights(chain: ChainState, tip: HashedHeader, { heardTips }: Inquiry): number[] {
  const { height } = tip.header;
  if (!chain.pool.hasWitnesses) return [height];
  const heights = [...heardTips.values()].map((heard) =>
    contradicts(heard, tip) ? height : Math.min(height, heard.header.height),
  );
  return [...new Set(heights)].sort((a, b) => b - a);
}

/** As likely a chain that has started again from a new genesis as a lie, so this alone bans nobody. */
function otherHistory(tip: HashedHeader, known: Confirmed): EndpointError {
  const message =
    `its latest block, ${tip.header.height}, cannot be on one chain with the verified block ${known.header.height}; ` +
    'if the chain was reset, renew trust with a new root';
  return new EndpointError('INVALID_BLOCK', 'unusable', message);
}

async function confirmHighest(
  chain: ChainState,
  source: BlockSource,
  tip: HashedHeader,
  inquiry: Inquiry,
  onLikelyHeight: OnLikelyHeight,
): Promise<Confirmed> {
  const known = await chain.trusted();
  const isNew = (height: number): boolean => height > known.header.height;
  if (isNew(tip.header.height)) {
    await inquiry.awaitTips(tip.header.height);
    const tried = new Set<number>();
    let failure: unknown;
    const nextCandidate = (): number | undefined =>
      candidateHeights(chain, tip, inquiry).find((height) => isNew(height) && !tried.has(height));
    for (let height = nextCandidate(); height; height = nextCandidate()) {
      tried.add(height);
      onLikelyHeight(height);
      try {
        return await advanceTo(chain, height, source, inquiry);
      } catch (error) {
        if (!hasCode(error, 'NO_WITNESS')) throw error;
        failure ??= error;
      }
    }
    // The latest stands if it is recent and some witness is only lagging.
    const laggards = [...inquiry.heardTips].filter(([witness, heard]) => !witness.ban && !isNew(heard.header.height));
    for (const [witness, heard] of laggards) inquiry.failures.set(witness, lagging(heard.header.height));
    const isRootAlone = known.witnesses === 0 && !laggards.some(([, heard]) => heard.hash === known.hash);
    if (laggards.length === 0 || isRootAlone || stalenessOf(known, chain.config, chain.now())) {
      chain.disputes.assertNoneAgainst();
      throw failure ?? new NoWitnessError(chain, tip.header.height, inquiry);
    }
  }
  onLikelyHeight(known.header.height);
  await auditTips(chain, known, tip, inquiry);
  const latest = await chain.trusted();
  if (!contradicts(tip, latest)) return latest;
  chain.disputes.assertNoneAgainst();
  throw otherHistory(tip, latest);
}

function look(chain: ChainState, onLikelyHeight: OnLikelyHeight): Promise<{ latest: Confirmed; farAhead?: Endpoint }> {
  const trusted = inBackground(chain.trusted());
  return chain.pool.run(`get the latest block of ${chain.config.chainId}`, CLIENT, async (rpc, primary) => {
    const source = chain.source(rpc);
    const asked = inBackground(source.tip());
    const result = await withWitnesses(chain, primary, CLIENT, async (inquiry) => {
      inquiry.tips();
      const tip = await asked;
      await trusted;
      const latest = await confirmHighest(chain, source, tip, inquiry, onLikelyHeight).catch((error) => {
        throw (error instanceof NoWitnessError && stalenessOf(tip, chain.config, chain.now())) || error;
      });
      const ahead = [...inquiry.heardTips].find(
        ([witness, { header }]) => !witness.ban && header.time > tip.header.time + FAR_AHEAD_NANOS,
      );
      return { latest, farAhead: ahead?.[0] };
    });
    chain.disputes.assertNoneAgainst();
    const stale = stalenessOf(result.latest, chain.config, chain.now());
    if (stale) throw stale;
    chain.pool.primary = primary;
    return result;
  });
}

export async function verifyTip(chain: ChainState, onLikelyHeight: OnLikelyHeight): Promise<Confirmed> {
  await chain.open();
  await chain.disputes.examined();
  chain.assertTrusted();
  const { latest, farAhead } = await look(chain, onLikelyHeight);
  if (!farAhead || !chain.pool.promote(farAhead)) return latest;
  try {
    return (await look(chain, ignore)).latest;
  } catch (error) {
    if (hasCode(error, 'ATTACK_DETECTED') || chain.disputes.open.size > 0) throw error;
    return latest;
  }
}

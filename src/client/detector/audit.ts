/** Holds what endpoints say against blocks that are confirmed already. */
import { ignore, withDeadline } from '../../base/async.js';
import type { HashedHeader } from '../../block/header.js';
import type { EndpointError } from '../../rpc/endpoint-error.js';
import type { ChainState } from '../chain-state.js';
import type { Confirmed } from '../confirmed-blocks.js';
import type { Endpoint } from '../endpoint.js';
import { CLIENT } from '../endpoint-pool.js';
import { contradicts } from './find-fork.js';
import { GRACE_MS, type Inquiry } from './inquiry.js';
import { judge } from './judge.js';

const isAuditable = ({ pool, config }: ChainState, { header }: Confirmed): boolean =>
  pool.hasWitnesses && header.height > config.root.height;

async function holdAgainst(chain: ChainState, block: Confirmed, witness: Endpoint, claim: HashedHeader): Promise<void> {
  const { height } = block.header;
  const base = contradicts(claim, block) && (await chain.blocks.below(height));
  if (!base) return;
  await judge(chain, {
    base,
    blocks: [block],
    below: chain.blocks.heightAbove(height) ?? null,
    primary: chain.pool.primary,
    witness,
    claim,
  });
}

/** For a look at the tip that has no new block to cross-check. */
export async function auditTips(
  chain: ChainState,
  latest: Confirmed,
  primaryTip: HashedHeader,
  inquiry: Inquiry,
): Promise<void> {
  if (!isAuditable(chain, latest)) return;
  const awaited = [[inquiry.primary, Promise.resolve(primaryTip)] as const, ...inquiry.tips()].map(
    ([witness, asked]) => {
      const check = asked
        .then((claim) => (witness.ban ? undefined : holdAgainst(chain, latest, witness, claim)))
        .catch(ignore);
      return witness.isTroubled ? undefined : check;
    },
  );
  await withDeadline(Promise.all(awaited), GRACE_MS, ignore);
  await chain.disputes.examined();
}

/**
 * If a false block was confirmed while an honest endpoint was away, that endpoint's true proofs fail against it. A ban would
 * then silence the one witness that could expose the fork, so whoever is banned is first asked for its own header.
 */
export function hearBanned(chain: ChainState, banned: Endpoint, { facts }: EndpointError): void {
  if (!chain.pool.hasWitnesses || chain.notes?.disputes[banned.origin]) return;
  const hearing = chain.disputes.examine(async () => {
    const block = (facts.against && (await chain.blocks.at(facts.against))) || chain.blocks.latest;
    if (!block || !isAuditable(chain, block)) return;
    const rpc = banned.rpc(CLIENT, 'hasty');
    const [atHeight, tip] = await Promise.all([
      rpc.header(block.header.height).catch(ignore),
      rpc.header().catch(ignore),
    ]);
    const claim = atHeight ?? tip;
    if (claim) await holdAgainst(chain, block, banned, claim);
  });
  hearing.catch(ignore);
}

/** Finds and verifies the latest block. */
import { inBackground } from '../base/async.js';
import { advanceTo } from './advance.js';
import { type ChainState, CLIENT } from './chain-state.js';
import { stalenessOf } from './clock-checks.js';
import type { Confirmed } from './confirmed-blocks.js';

/** `onLikelyHeight` is told early which height will probably be the result, so that proofs can be asked for meanwhile. */
export async function verifyTip(chain: ChainState, onLikelyHeight: (height: number) => void): Promise<Confirmed> {
  await chain.open();
  chain.assertTrusted();
  const trusted = inBackground(chain.trusted());

  return chain.pool.run(`get the latest block of ${chain.config.chainId}`, CLIENT, async (rpc, endpoint) => {
    const source = chain.source(rpc);
    const { height } = (await source.tip()).header;
    await trusted;
    let latest = await chain.trusted();
    onLikelyHeight(Math.max(height, latest.header.height));
    if (height > latest.header.height) latest = await advanceTo(chain, height, source);

    const stale = stalenessOf(latest, chain.config, chain.now());
    if (stale) throw stale;
    chain.pool.primary = endpoint;
    return latest;
  });
}

/**
 * A real chain, in one node process, that has some of everything a dApp asks about.
 * To look around in it: `npx tsx test/support/busy-chain.ts`.
 */
import { fileURLToPath } from 'node:url';
import { addAccounts, addGrants } from './busy-chain/accounts.js';
import { addIbc } from './busy-chain/ibc.js';
import * as names from './busy-chain/names.js';
import { addProposals } from './busy-chain/proposals.js';
import { sendTransactions } from './busy-chain/transactions.js';
import { addValidators } from './busy-chain/validators.js';
import { startWasmd } from './wasmd.js';

export * from './busy-chain/names.js';

/** The next block that is the last of its second, at which vesting by the following header's time gives other amounts. */
async function lastBlockOfASecond(wasmd) {
  async function secondOf(height) {
    await wasmd.reach(height);
    return (await wasmd.rpc('commit', { height: String(height) })).signed_header.header.time.slice(0, 19);
  }
  let height = (await wasmd.height()) + 2;
  while ((await secondOf(height)) === (await secondOf(height + 1))) height++;
  return height;
}

/**
 * Gives what `startWasmd` does, and `busyHeight`: a height at which everything is in place, and whose state is kept.
 * With `api`, it serves REST and gRPC, and pages may read its REST and RPC.
 */
export async function startBusyChain({ api = false, blockMs = 300 } = {}) {
  let accountNumbers;
  const wasmd = await startWasmd({
    api,
    blockMs,
    // Before CometBFT 0.38 a node would wait for ever to catch up with peers, unless it were the only validator.
    config: { fast_sync: false, block_sync: false, ...(api && { cors_allowed_origins: '["*"]' }) },
    editGenesis({ app_state: state }, { sdk }) {
      addAccounts(state);
      addGrants(state);
      addValidators(state);
      addProposals(state, sdk);
      addIbc(state);
      const bases = state.auth.accounts.map((account) => account.base_vesting_account?.base_account ?? account);
      accountNumbers = Object.fromEntries(
        bases.map(({ address, account_number }) => [address, BigInt(account_number)]),
      );
    },
  });
  try {
    const txHash = await sendTransactions(wasmd, accountNumbers);
    return { ...wasmd, txHash, busyHeight: await lastBlockOfASecond(wasmd) };
  } catch (error) {
    await wasmd.stop();
    throw error;
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { url, restUrl, grpcAddress, options, busyHeight, stop } = await startBusyChain({ api: true });
  const { accounts, validators, proposals, contracts } = names;
  const shown = { accounts, validators, proposals, contracts, options, busyHeight, rpcUrl: url, restUrl, grpcAddress };
  console.log(JSON.stringify(shown, null, 2));
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, stop);
}

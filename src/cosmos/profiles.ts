/** How known chains depart from the stock SDK. A row is trusted as the code is, so each cites the source it was read from. */

export interface Profile {
  /** How long stake can really be slashed, where x/staking's parameter overstates it. */
  unbondingSeconds?: number;
  /** SupplyOf adds the signed amount that the bank keeps under `prefix`, and stops at zero. Old heights have it elsewhere. */
  supplyOffsets?: { prefix: number; formerPrefix: number };
  /** `data_hash` is the root of a data square, and a transaction with blobs goes by the hash of the one inside it. */
  hasDataSquare?: true;
  /** Validators sign a block without checking its `last_results_hash`, so that hash proves nothing. */
  hasUncheckedResults?: true;
}

const BITCOIN_BLOCK_SECONDS = 600;

const PROFILES: [chainIds: string[], profile: Profile][] = [
  // osmosis-labs/cosmos-sdk v0.50.10-v27-osmo-1: x/bank/keeper/{supply_offset,grpc_query}.go, x/bank/types/keys.go
  [['osmosis-1', 'osmo-test-5'], { supplyOffsets: { prefix: 0x58, formerPrefix: 0x88 } }],
  // babylonlabs-io/babylon v4.3.1: docs/ibc-relayer.md; 300 Bitcoin blocks
  [['bbn-1'], { unbondingSeconds: 300 * BITCOIN_BLOCK_SECONDS }],
  // babylonlabs-io/networks: checkpoint_finalization_timeout in each testnet's genesis.json
  [['bbn-test-5', 'bbn-test-6'], { unbondingSeconds: 100 * BITCOIN_BLOCK_SECONDS }],
  // celestiaorg/celestia-core v0.40.8: types/{tx,block}.go; celestia-app: pkg/appconsts/chain_ids.go
  [['celestia', 'mocha-4', 'mocha-5', 'arabica-11', 'corto-1'], { hasDataSquare: true }],
  // sei-protocol/sei-chain v6.6.2: app/app.go, sei-tendermint/internal/state/validation.go
  [['pacific-1', 'atlantic-2'], { hasUncheckedResults: true }],
];

export const profileOf = (chainId: string): Profile => PROFILES.find(([ids]) => ids.includes(chainId))?.[1] ?? {};

/** The bound on a trusting period, whatever the settings say, for a chain whose own parameter misleads. */
export function longestTrustSeconds(chainId: string): number | undefined {
  const { unbondingSeconds } = profileOf(chainId);
  return unbondingSeconds && Math.floor((unbondingSeconds * 2) / 3);
}

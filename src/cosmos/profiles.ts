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
  /** A proposal that is being voted on is not tallied as the SDK would. */
  hasOwnTally?: true;
  /** By module: the version that the stock SDK has for the same layout, where the chain numbers it otherwise. */
  stockVersions?: Record<string, Record<number, number>>;
  /** The queries that mean something else on this chain, and why. */
  redefined?: { paths: RegExp; reason: string }[];
}

const BITCOIN_BLOCK_SECONDS = 600;

const OWN_MINT = { paths: /^\/cosmos\.mint\./, reason: 'This chain has a mint module of its own.' };

const PROFILES: [chainIds: string[], profile: Profile][] = [
  // osmosis-labs/cosmos-sdk v0.50.10-v27-osmo-1: x/bank/keeper/{supply_offset,grpc_query}.go, x/bank/types/keys.go
  // osmosis-labs/osmosis v31.0.2: x/mint/types/keys.go; app/keepers/keepers.go, where gov is given the superfluid keeper
  [
    ['osmosis-1', 'osmo-test-5'],
    { supplyOffsets: { prefix: 0x58, formerPrefix: 0x88 }, hasOwnTally: true, redefined: [OWN_MINT] },
  ],
  // babylonlabs-io/babylon v4.3.1: docs/ibc-relayer.md, for 300 Bitcoin blocks; x/mint
  [['bbn-1'], { unbondingSeconds: 300 * BITCOIN_BLOCK_SECONDS, redefined: [OWN_MINT] }],
  // babylonlabs-io/networks: checkpoint_finalization_timeout in each testnet's genesis.json
  [['bbn-test-5', 'bbn-test-6'], { unbondingSeconds: 100 * BITCOIN_BLOCK_SECONDS, redefined: [OWN_MINT] }],
  // celestiaorg/celestia-core v0.40.8: types/{tx,block}.go; celestia-app: pkg/appconsts/chain_ids.go, x/mint/types/keys.go
  // celestiaorg/cosmos-sdk: x/distribution/keeper/grpc_query.go (CIP-30)
  [
    ['celestia', 'mocha-4', 'mocha-5', 'arabica-11', 'corto-1'],
    {
      hasDataSquare: true,
      redefined: [
        OWN_MINT,
        {
          paths: /^\/cosmos\.distribution\..*\/Delegation(Total)?Rewards$/,
          reason: 'This chain adds rewards that it has set aside.',
        },
      ],
    },
  ],
  // sei-protocol/sei-chain v6.6.2: app/app.go, sei-tendermint/internal/state/validation.go, sei-cosmos/x
  [
    ['pacific-1', 'atlantic-2'],
    {
      hasUncheckedResults: true,
      redefined: [
        OWN_MINT,
        {
          paths: /^\/cosmos\.(gov|slashing)\./,
          reason: "This chain's gov and slashing modules have versions of their own.",
        },
      ],
    },
  ],
  // cosmos/gaia v27.6.0: app/keepers/keepers.go, where gov is given the provider keeper
  [['cosmoshub-4', 'provider'], { hasOwnTally: true }],
  // atomone-hub/cosmos-sdk e5ac49473b: x/{staking,distribution}/types/keys.go, proto/cosmos/gov/v1/gov.proto
  [
    ['atomone-1', 'atomone-testnet-1'],
    {
      stockVersions: { staking: { 6: 5 }, distribution: { 4: 3 } },
      redefined: [
        {
          paths: /^\/cosmos\.gov\.(v1beta1\.|v1\.Query\/(Params|TallyResult)$)/,
          reason: 'This chain has its own parameters and tallies in its gov module.',
        },
      ],
    },
  ],
  // scrtlabs/cosmos-sdk v0.50.11-secret.0: x/{gov,distribution}/module.go; scrtlabs/SecretNetwork v1.25.0: x/compute
  [
    ['secret-4', 'pulsar-3'],
    {
      stockVersions: { distribution: { 4: 3 }, gov: { 6: 5 } },
      redefined: [{ paths: /^\/cosmwasm\./, reason: "This chain's contracts are in a module of its own." }],
    },
  ],
];

export const profileOf = (chainId: string): Profile => PROFILES.find(([ids]) => ids.includes(chainId))?.[1] ?? {};

export const whyRedefined = ({ redefined }: Profile, path: string): string | undefined =>
  redefined?.find(({ paths }) => paths.test(path))?.reason;

/** The bound on a trusting period, whatever the settings say, for a chain whose own parameter misleads. */
export function longestTrustSeconds(chainId: string): number | undefined {
  const { unbondingSeconds } = profileOf(chainId);
  return unbondingSeconds && Math.floor((unbondingSeconds * 2) / 3);
}

/** Genesis: several bonded validators on one node process. */
import { accounts, consensusAddresses, consensusKeys, crowd, moduleAddress, validators } from './names.js';
import { fund, packed } from './spelling.js';

/** The node has nearly all the power, so that it makes blocks alone and is nearly always the proposer. */
const SELF_STAKES = {
  main: 10 ** 12,
  second: 70_000_001,
  third: 30_000_003,
  crowded: 10_000_000,
  candidate: 999,
  retired: 5_000_000,
};
const NEVER = String(10 ** 12);

export function addValidators(state) {
  const { staking, slashing, genutil, distribution } = state;
  // Only one module may name the first validators, and that must be staking for slashing's genesis to come after it.
  const [nodeKey] = genutil.gen_txs.splice(0).map(({ body }) => body.messages[0].pubkey);
  const delegations = [
    ...Object.entries(SELF_STAKES).map(([name, amount]) => [accounts[name], name, amount]),
    ...crowd.map((address, index) => [address, 'crowded', 1000 + index]),
  ];
  const sum = (some) => some.reduce((total, [, , amount]) => total + amount, 0);

  staking.delegations = delegations.map(([delegator_address, name, amount]) => ({
    delegator_address,
    validator_address: validators[name],
    shares: String(amount),
  }));
  staking.validators = Object.keys(SELF_STAKES).map((name, index) => {
    const tokens = String(sum(delegations.filter(([, to]) => to === name)));
    return {
      operator_address: validators[name],
      consensus_pubkey:
        name === 'main'
          ? nodeKey
          : packed('cosmos.crypto.ed25519.PubKey', { key: consensusKeys[name].toString('base64') }),
      status: 'BOND_STATUS_UNBONDED',
      tokens,
      delegator_shares: tokens,
      description: { moniker: name, details: `The ${name} validator` },
      commission: { commission_rates: { rate: `0.0${index + 3}`, max_rate: '0.2', max_change_rate: '0.01' } },
      min_self_delegation: '1',
    };
  });
  fund(state, moduleAddress('not_bonded_tokens_pool'), { stake: sum(delegations) });
  distribution.delegator_withdraw_infos = [{ delegator_address: accounts.alice, withdraw_address: accounts.payee }];

  Object.assign(slashing.params, {
    signed_blocks_window: '4',
    downtime_jail_duration: '0.001s',
    slash_fraction_downtime: '0.070000000000000003',
  });
  // Downtime is not punished before a validator's start height, so these stay bonded although they never sign.
  slashing.signing_infos = ['second', 'third', 'crowded', 'retired'].map((name) => ({
    address: consensusAddresses[name],
    validator_signing_info: { address: consensusAddresses[name], start_height: NEVER },
  }));
}

/**
 * The typed methods on the busy chain. A case is `[name, check]`, and a check gets `ours(method, params)`, `own(path, request)`
 * for the node's reply at the same height, and the SDK's minor version.
 */
import { expect } from 'vitest';
import { accounts, proposals, vouchers } from '../../support/busy-chain/names.js';

const STAKING = '/cosmos.staking.v1beta1.Query';
const withPoint = (scaled) => scaled.padStart(19, '0').replace(/\d{18}$/, '.$&');
const decimals = (coins) => coins.map(({ denom, amount }) => ({ denom, amount: withPoint(amount) }));
const moment = (time) => (time && !time.startsWith('0001') ? Date.parse(time) : null);
const STATUSES = { deposit: 'DEPOSIT_PERIOD', voting: 'VOTING_PERIOD' };

async function validators({ ours, own }) {
  const all = (await own(`${STAKING}/Validators`, {})).validators.map((validator) => {
    const { moniker, identity, website, details } = validator.description;
    const [rate, maxRate, maxChangeRate] = Object.values(validator.commission.commission_rates).map(withPoint);
    return {
      ...{ address: validator.operator_address, moniker, identity, website, details },
      status: validator.status.replace('BOND_STATUS_', '').toLowerCase(),
      jailed: validator.jailed,
      tokens: validator.tokens,
      shares: withPoint(validator.delegator_shares),
      commission: { rate, maxRate, maxChangeRate },
    };
  });
  expect(all).toHaveLength(7);
  expect(await ours('getValidators')).toEqual(all);
  for (const status of ['bonded', 'unbonding', 'unbonded'])
    expect(await ours('getValidators', { status })).toEqual(all.filter((each) => each.status === status));
}

async function rewards({ ours, own }) {
  for (const address of [accounts.alice, accounts.absent]) {
    const reply = await own('/cosmos.distribution.v1beta1.Query/DelegationTotalRewards', {
      delegator_address: address,
    });
    expect(await ours('getRewards', { address })).toEqual({
      rewards: reply.rewards.map((each) => ({ validator: each.validator_address, amounts: decimals(each.reward) })),
      total: decimals(reply.total),
    });
  }
}

async function unbondings({ ours, own }) {
  const reply = await own(`${STAKING}/DelegatorUnbondingDelegations`, { delegator_addr: accounts.alice });
  const found = await ours('getUnbondings', { address: accounts.alice });
  expect(found).toHaveLength(5);
  expect(found.map((each) => ({ ...each, completionTime: moment(each.completionTime) }))).toEqual(
    reply.unbonding_responses.flatMap(({ validator_address, entries }) =>
      entries.map((entry) => ({
        validator: validator_address,
        amount: entry.balance,
        initialAmount: entry.initial_balance,
        creationHeight: Number(entry.creation_height),
        completionTime: moment(entry.completion_time),
      })),
    ),
  );
}

async function spendable({ ours, own }) {
  for (const address of [accounts.alice, accounts.periodic, accounts.delayed, accounts.absent]) {
    const { balances } = await own('/cosmos.bank.v1beta1.Query/SpendableBalances', { address });
    expect(await ours('getSpendableBalances', { address })).toEqual(balances);
  }
}

async function proposalList({ ours, own, sdk }) {
  const path = `/cosmos.gov.${sdk > 45 ? 'v1' : 'v1beta1'}.Query/Proposals`;
  const listed = (await own(path, { pagination: { reverse: true } })).proposals;
  const all = await ours('getProposals');
  expect(all).toHaveLength(listed.length);
  for (const [index, proposal] of all.entries()) {
    const { content, messages = [content], final_tally_result, ...theirs } = listed[index];
    const [yes, abstain, no, noWithVeto] = Object.values(final_tally_result);
    expect(`PROPOSAL_STATUS_${STATUSES[proposal.status] ?? proposal.status.toUpperCase()}`).toBe(theirs.status);
    expect(proposal).toMatchObject({
      id: theirs.id ?? theirs.proposal_id,
      title: theirs.title ?? content.title,
      summary: theirs.summary ?? content.description,
      metadata: theirs.metadata ?? '',
      messages: messages.map((message) => ({ type: message['@type'] })),
      deposit: theirs.total_deposit,
      finalTally: proposal.status in STATUSES ? null : { yes, abstain, no, noWithVeto },
    });
    expect(
      [proposal.submitTime, proposal.depositEndTime, proposal.votingStartTime, proposal.votingEndTime].map(moment),
    ).toEqual(
      [theirs.submit_time, theirs.deposit_end_time, theirs.voting_start_time, theirs.voting_end_time].map(moment),
    );
  }
  for (const status of ['deposit', 'voting', 'passed', 'rejected', 'failed'])
    expect(await ours('getProposals', { status })).toEqual(all.filter((each) => each.status === status));
  const ids = async (params) => (await ours('getProposals', params)).map(({ id }) => id);
  expect(await ids({ before: proposals.failed, limit: 2 })).toEqual([proposals.vetoed, proposals.rejected]);
  expect(await ids({ before: proposals.crowded, status: 'voting' })).toEqual([proposals.votingSpend, proposals.voting]);
  expect(await ids({ before: '999', limit: 1 })).toEqual([all[0].id]);
  expect(await ids({ before: '1' })).toEqual([]);
}

async function denomTraces({ ours }) {
  for (const { denom, hash, path, base } of [vouchers.oneHop, vouchers.twoHops, vouchers.slashInBase])
    for (const pasted of [denom, hash.toLowerCase(), ` ${denom.toUpperCase()}\n`])
      expect(await ours('getDenomTrace', { denom: pasted })).toEqual({ path, baseDenom: base });
  expect(await ours('getDenomTrace', { denom: vouchers.absent.denom })).toBeNull();
}

export const TYPED_CASES = Object.entries({
  getValidators: validators,
  getRewards: rewards,
  getUnbondings: unbondings,
  getSpendableBalances: spendable,
  getProposals: proposalList,
  getDenomTrace: denomTraces,
});

/** What the wallet asks CosmJS. The same code runs on both clients: only the transport differs. */
import { QueryClient, StargateClient, setupStakingExtension } from '@cosmjs/stargate';
import { Comet38Client, type RpcClient } from '@cosmjs/tendermint-rpc';

export type Read = (transport: RpcClient, subject: string) => Promise<string[]>;

const coin = ({ amount, denom }: { amount: string; denom: string }): string =>
  `${BigInt(amount).toLocaleString('en')} ${denom}`;

export const balances: Read = async (transport, address) =>
  (await StargateClient.create(Comet38Client.create(transport)).getAllBalances(address)).map(coin);

export const delegations: Read = async (transport, address) => {
  const { staking } = QueryClient.withExtensions(Comet38Client.create(transport), setupStakingExtension);
  const { delegationResponses } = await staking.delegatorDelegations(address);
  return delegationResponses.map(
    ({ balance, delegation }) => `${coin(balance)} with …${delegation.validatorAddress.slice(-8)}`,
  );
};

export const transaction: Read = async (transport, hash) => {
  const tx = await StargateClient.create(Comet38Client.create(transport)).getTx(hash);
  return tx ? [`${tx.code === 0 ? 'Succeeded' : `Failed with code ${tx.code}`} in block ${tx.height}`] : [];
};

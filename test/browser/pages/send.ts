import { DirectSecp256k1Wallet } from '@cosmjs/proto-signing';
import { SigningStargateClient } from '@cosmjs/stargate';
import { Comet38Client } from '@cosmjs/tendermint-rpc';
import { cosmjsTransport, getProvider } from 'tenderlight/dapp';

export async function send({ chainId, key, to, fee }) {
  const signer = await DirectSecp256k1Wallet.fromKey(Uint8Array.from(key), 'wasm');
  const [{ address }] = await signer.getAccounts();
  const comet = Comet38Client.create(cosmjsTransport(await getProvider(), { chainId }));
  const client = SigningStargateClient.createWithSigner(comet, signer, { broadcastPollIntervalMs: 300 });
  const { code } = await client.sendTokens(address, to, [{ denom: 'stake', amount: '9' }], fee);
  return { code, balances: await client.getAllBalances(to) };
}

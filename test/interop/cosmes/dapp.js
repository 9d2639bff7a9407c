/** A dApp on cosmes, which is given nothing but a URL: it reads, pays 9stake, and reads again. */
import * as client from 'cosmes/client';
import { base64, signDirect } from 'cosmes/codec';
import { CosmosTxV1beta1Fee as Fee, CosmosTxSigningV1beta1SignMode as SignMode } from 'cosmes/protobufs';

const { url, chainId, address, key, publicKey, payee } = JSON.parse(process.argv[2]);
const before = await client.getNativeBalances(url, { address });
const { accountNumber, sequence } = client.toBaseAccount(await client.getAccount(url, { address }));
const tx = new client.Tx({
  chainId,
  pubKey: new client.Secp256k1PubKey({ chainId, key: base64.decode(publicKey) }),
  msgs: [new client.MsgSend({ fromAddress: address, toAddress: payee, amount: [{ denom: 'stake', amount: '9' }] })],
});
const fee = new Fee({ gasLimit: 400000n });
const signature = signDirect(tx.toSignDoc({ accountNumber, sequence, fee }), base64.decode(key));
const hash = await client.broadcastTx(url, { tx, sequence, fee, signMode: SignMode.DIRECT, signature });
const { txResponse } = await client.pollTx(url, { hash, intervalSeconds: 0.3, maxAttempts: 50 });
const paid = await client.getNativeBalances(url, { address: payee });
console.log(JSON.stringify({ before, code: txResponse.code, paid }));

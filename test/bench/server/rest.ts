import { fromUtf8 } from '../../../src/base/bytes.js';
import { readAddress } from '../../../src/cosmos/address.js';
import { balanceKey } from '../../../src/cosmos/keys.js';

/** The one REST route that is timed unverified. Any other path stands for a file that has nothing to do with the chain. */
export function restReply(chain, path) {
  const [, address, denom] = /^\/cosmos\/bank\/v1beta1\/balances\/(\w+)\/by_denom\?denom=(\w+)$/.exec(path) ?? [];
  if (!address) return { path };
  const { stores } = chain.block(chain.height).state;
  return {
    balance: { denom, amount: fromUtf8(stores.get('bank').get(balanceKey(readAddress(address).bytes, denom))) },
  };
}

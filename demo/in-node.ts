/** With no browser: the page's request for balances, first by `fetch` and then by the gateway. */
import { createGateway, type Gateway } from '../src/gateway/index.js';
import type { Provider } from '../src/index.js';
import type { RestPageConfig } from './rest-page-server.js';
import type { Balances } from './walkthrough.js';

export async function compareWithGateway(
  provider: Pick<Provider, 'request'>,
  { chainId, restUrl, address }: RestPageConfig,
): Promise<Balances> {
  async function balanceBy(ask: Gateway): Promise<string> {
    const response = await ask(`${restUrl}/cosmos/bank/v1beta1/balances/${address}`);
    const body: { balances: { amount: string; denom: string }[]; message?: string } = await response.json();
    if (!response.ok) throw new Error(body.message);
    const coins = body.balances.map(({ amount, denom }) => `${BigInt(amount).toLocaleString('en')} ${denom}`);
    return coins.join(', ') || 'nothing';
  }
  return { told: await balanceBy(fetch), proven: await balanceBy(createGateway(provider, { chainId })) };
}

import { render } from 'preact';
import { fromBase64, toHex } from '../../src/base/bytes.js';
import { getProvider } from '../../src/dapp/index.js';
import type { DemoSetup } from '../setup.js';

const { chain, store, key }: DemoSetup = await (await fetch('/setup')).json();
const provider = await getProvider();
await provider.request({ method: 'suggestChain', params: chain });

async function show(): Promise<void> {
  const query = {
    id: 1,
    jsonrpc: '2.0',
    method: 'abci_query',
    params: { path: `/store/${store}/key`, data: toHex(fromBase64(key)) },
  };
  const told = (await (await fetch('/rpc', { method: 'POST', body: JSON.stringify(query) })).json()).result.response
    .value;
  const proven = await provider
    .request({ method: 'getState', params: { chainId: chain.chainId, store, key } })
    .then(({ value }) => atob(value ?? ''), String);
  render(
    <main data-connected>
      <p>The RPC says {atob(told)}</p>
      <p>Proven: {proven}</p>
      <label>
        <input
          type="checkbox"
          onChange={({ currentTarget }) => fetch('/lie', { method: 'POST', body: String(currentTarget.checked) })}
        />{' '}
        Make the RPC lie
      </label>
    </main>,
    document.body,
  );
}

provider.on('block', show);
await show();

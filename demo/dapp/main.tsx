import { type JSX, render } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { getProvider, type Provider } from '../../src/dapp/index.js';
import type { DemoSetup } from '../setup.js';
import { Comparison } from './comparison.js';
import { balances, delegations, transaction } from './reads.js';

const setup: DemoSetup & { isLying: boolean } = await (await fetch('/setup')).json();
const { chainId } = setup.chain;

function Field({
  label,
  value,
  onChange,
}: {
  label: string;
  value: string;
  onChange(value: string): void;
}): JSX.Element {
  return (
    <label>
      <span class="muted">{label}</span>
      <input type="text" defaultValue={value} onChange={({ currentTarget }) => onChange(currentTarget.value.trim())} />
    </label>
  );
}

function Wallet({ provider }: { provider: Provider }): JSX.Element {
  const [address, setAddress] = useState(setup.address);
  const [hash, setHash] = useState(setup.txHash ?? '');
  const [isLying, setLying] = useState(setup.isLying);
  const [height, setHeight] = useState(0);
  useEffect(() => provider.on('block', (block) => block.chainId === chainId && setHeight(block.height)), []);
  const lie = async (wanted: boolean): Promise<void> =>
    setLying(await (await fetch('/lie', { method: 'POST', body: String(wanted) })).json());
  const shared = { provider, chainId, moment: `${height} ${isLying}` };
  return (
    <main data-connected>
      <h1>Example wallet</h1>
      <p class="muted">On {chainId}. Both columns run the same CosmJS code against the same RPC server.</p>
      <label class="switch">
        <input
          type="checkbox"
          id="lie"
          checked={isLying}
          onChange={({ currentTarget }) => lie(currentTarget.checked)}
        />{' '}
        Make the RPC lie
      </label>
      <Field label="Address" value={address} onChange={setAddress} />
      <h2>Balances</h2>
      <Comparison {...shared} read={balances} subject={address} />
      <h2>Delegations</h2>
      <Comparison {...shared} read={delegations} subject={address} />
      <h2>Transaction</h2>
      <Field label="Hash" value={hash} onChange={setHash} />
      {hash && <Comparison {...shared} moment={String(isLying)} read={transaction} subject={hash} />}
    </main>
  );
}

async function connect(): Promise<void> {
  const notice = (text: string, action?: JSX.Element): void =>
    render(
      <main>
        <h1>Example wallet</h1>
        <p>{text}</p>
        {action}
      </main>,
      document.body,
    );
  try {
    notice('Press Allow in the Tenderlight window.');
    const provider = await getProvider();
    await provider.request({ method: 'suggestChain', params: setup.chain });
    render(<Wallet provider={provider} />, document.body);
  } catch (error) {
    notice(
      (error as Error).message,
      <button type="button" onClick={connect}>
        Try again
      </button>,
    );
  }
}

await connect();

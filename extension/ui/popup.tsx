import { type JSX, render } from 'preact';
import { useEffect } from 'preact/hooks';
import { ignore } from '../../src/base/async.js';
import { callBackground } from './background.js';
import { useAction, usePolled } from './hooks.js';

function Chain({ chainId }: { chainId: string }): JSX.Element {
  const status = usePolled(() => callBackground('inspect', chainId), chainId).value;
  useEffect(() => void callBackground('refresh', chainId).catch(ignore), [chainId]);
  return (
    <section data-chain={chainId}>
      <h2>{chainId}</h2>
      <p>{status && `${status.state}; block ${status.latestHeight}; trust expires ${status.trustExpiresAt}`}</p>
      <p>{status?.error?.message}</p>
    </section>
  );
}

function Popup(): JSX.Element {
  const settings = usePolled(() => callBackground('settings')).value;
  const adding = useAction();
  const add = (form: HTMLFormElement): Promise<void> => {
    const field = (name: string): string => String(new FormData(form).get(name)).trim();
    return callBackground('saveChain', {
      chainId: field('chainId'),
      endpoints: field('endpoints').split(/[\s,]+/),
      trust: { height: Number(field('height')), hash: field('hash') },
      trustingPeriodSeconds: Number(field('period')),
      source: { kind: 'typed' },
    });
  };
  const labels = {
    chainId: 'Chain id',
    endpoints: 'Endpoints',
    height: 'Height',
    hash: 'Hash',
    period: 'Trusting period (s)',
  };
  return (
    <main>
      {settings?.chains.map(({ chainId }) => (
        <Chain key={chainId} chainId={chainId} />
      ))}
      <form
        onSubmit={(event) => {
          event.preventDefault();
          void adding.run(() => add(event.currentTarget));
        }}
      >
        {Object.entries(labels).map(([name, label]) => (
          <label key={name}>
            {label}
            <input name={name} />
          </label>
        ))}
        <button type="submit">Add chain</button>
        <p role="alert">{adding.error}</p>
      </form>
    </main>
  );
}

render(<Popup />, document.body);

import { type JSX, render } from 'preact';
import { findChain } from '../shared/settings.js';
import { callBackground } from './background.js';
import { useAction, usePolled } from './hooks.js';

const id = location.hash.slice(1);

function Approve(): JSX.Element | null {
  const [question, settings] =
    usePolled(() => Promise.all([callBackground('questionOf', id), callBackground('settings')])).value ?? [];
  const deciding = useAction();
  const chain = question && settings && (findChain(settings, question.chainId) ?? question.suggestion);
  if (!question || !chain) return <main />;
  return (
    <main>
      <h1>
        {question.origin} wants to read {chain.chainId}
      </h1>
      <p>Settings from: {chain.source.kind === 'site' ? chain.source.origin : 'you'}</p>
      <p>Endpoints: {chain.endpoints.join(', ')}</p>
      <p>
        Trust root: {chain.trust.height} {chain.trust.hash}
      </p>
      <button type="button" id="reject" onClick={() => callBackground('reject', id)}>
        Reject
      </button>
      <button type="button" id="allow" onClick={() => deciding.run(() => callBackground('approve', id, chain))}>
        Allow
      </button>
      <p role="alert">{deciding.error}</p>
    </main>
  );
}

render(<Approve />, document.body);

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf } from '../../../src/base/errors.js';
import { readServer } from '../../shared/known-servers.js';
import { findChain, nameOf, type Protection, type Settings } from '../../shared/settings.js';
import { callBackground } from '../background.js';
import { counted } from '../format.js';
import { type Action, useAction } from '../hooks.js';
import { ChainSelect } from '../parts/chain-select.js';
import { Failure } from '../parts/notice.js';
import { StrictSwitch } from '../parts/switch.js';

/** A chain from the registry comes with dozens. */
const UNFOLDED_SERVERS = 4;

interface Props {
  protection: Protection;
  settings: Settings;
  changing: Action;
}

function ServersOfChain({ chainId, protection, settings, changing }: Props & { chainId: string }): JSX.Element {
  const { origin } = protection;
  const chain = findChain(settings, chainId);
  const urls = protection.bindings.filter((binding) => binding.chainId === chainId).map(({ url }) => url);
  return (
    <details open={urls.length <= UNFOLDED_SERVERS}>
      <summary>
        <b>{nameOf(chain ?? { chainId })}</b> answers for {counted(urls.length, 'server')}
        {!chain && <span class="caution">. It is not among your chains, so these requests fail.</span>}
      </summary>
      <ul class="rows">
        {urls.map((url) => (
          <li key={url} data-binding={url}>
            <code>{url}</code>
            <ChainSelect
              label={`The chain of ${url}`}
              chains={chain ? settings.chains : [{ chainId }, ...settings.chains]}
              chosen={chainId}
              onChoose={(chosen) => changing.run(() => callBackground('bind', origin, [{ url, chainId: chosen }]))}
            />
            <button
              type="button"
              data-unbind
              aria-label={`Remove ${url}`}
              onClick={() => changing.run(() => callBackground('unbind', origin, url))}
            >
              Remove
            </button>
          </li>
        ))}
      </ul>
    </details>
  );
}

function readServerField(text: string): string {
  try {
    return readServer(text);
  } catch (error) {
    throw new Error(`The server ${messageOf(error)}.`);
  }
}

function NewServer({ protection: { origin }, settings, changing }: Props): JSX.Element {
  const [choice, setChoice] = useState('');
  const chainId = settings.chains.length === 1 ? (settings.chains[0]?.chainId ?? '') : choice;
  const add = async (form: HTMLFormElement): Promise<void> => {
    const url = readServerField(String(new FormData(form).get('server')));
    await callBackground('bind', origin, [{ url, chainId }]);
    (form.elements.namedItem('server') as HTMLInputElement).value = '';
  };
  return (
    <form
      class="choice"
      onSubmit={(event) => {
        event.preventDefault();
        void changing.run(() => add(event.currentTarget));
      }}
    >
      <input
        name="server"
        aria-label={`Another server of ${origin}`}
        placeholder="Another server's URL"
        spellcheck={false}
      />
      <ChainSelect label="Its chain" chains={settings.chains} chosen={chainId} onChoose={setChoice} />
      <button type="submit" data-add-server disabled={!chainId}>
        Add
      </button>
    </form>
  );
}

function ProtectedSite({ protection, settings }: Omit<Props, 'changing'>): JSX.Element {
  const { origin, strict, bindings } = protection;
  const changing = useAction();
  const props = { protection, settings, changing };
  return (
    <section class="card protection" data-protected={origin}>
      <div class="title">
        <h3>{origin}</h3>
        <button
          type="button"
          data-unprotect
          aria-label={`Stop protecting ${origin}`}
          onClick={() => changing.run(() => callBackground('unprotect', origin))}
        >
          Stop protecting
        </button>
      </div>
      <StrictSwitch isOn={strict} onTurn={(isOn) => changing.run(() => callBackground('setStrict', origin, isOn))} />
      {bindings.length === 0 && <p class="caution">None of its servers has a chain yet, so nothing is proven.</p>}
      {[...new Set(bindings.map(({ chainId }) => chainId))].map((chainId) => (
        <ServersOfChain key={chainId} chainId={chainId} {...props} />
      ))}
      <NewServer {...props} />
      <Failure error={changing.error} />
    </section>
  );
}

export function ProtectedSites({ settings }: { settings: Settings }): JSX.Element {
  if (settings.protections.length === 0)
    return (
      <p class="card muted">No site is protected. Open one, press Tenderlight's icon, and turn on Protect this site.</p>
    );
  return (
    <>
      {settings.protections.map((protection) => (
        <ProtectedSite key={protection.origin} protection={protection} settings={settings} />
      ))}
    </>
  );
}

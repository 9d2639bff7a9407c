/** The toolbar's popup. Opened as a tab, it takes the site to show from its fragment. */
import { type JSX, render } from 'preact';
import browser from 'webextension-polyfill';
import { isGranted } from '../shared/settings.js';
import { siteOriginOf } from '../shared/site-origin.js';
import { callBackground } from './background.js';
import { usePolled } from './hooks.js';
import { Frame } from './parts/frame.js';
import { Failure } from './parts/notice.js';
import { ChainList } from './popup/chain-list.js';
import { SiteActivity } from './popup/site-activity.js';

const [tab] = await browser.tabs.query({ active: true, currentWindow: true });
const url = location.hash.slice(1) || tab?.url || '';
const origin = siteOriginOf(url) ?? '';
const isPrivate = tab?.incognito ?? false;

function Popup(): JSX.Element {
  const { value: settings, error } = usePolled(() => callBackground('settingsIn', isPrivate));
  if (!settings) return <Failure error={error} />;
  if (settings.chains.length === 0)
    return (
      <section class="card empty">
        <h2>No chain yet</h2>
        <p>Add one, and sites can read it without trusting a server.</p>
        <a class="button primary" href="welcome.html" target="_blank" rel="noopener">
          Add a chain
        </a>
      </section>
    );
  const used = settings.chains.filter(({ chainId }) => isGranted(settings, { origin, chainId }));
  return (
    <ChainList chains={settings.chains} used={used}>
      {origin && <SiteActivity origin={origin} isPrivate={isPrivate} isConnected={used.length > 0} />}
    </ChainList>
  );
}

const links = (
  <>
    <a href="welcome.html" target="_blank" rel="noopener">
      Add a chain
    </a>
    <a href="settings.html" target="_blank" rel="noopener">
      Settings
    </a>
  </>
);

render(
  <Frame links={links}>
    <h1 class="unseen">Chains</h1>
    <Popup />
  </Frame>,
  document.body,
);

/** `npm start`: the example dApp in a browser; headless if there is no display; through the library if there is no browser. */
import { messageOf } from '../src/base/errors.js';
import { createProvider } from '../src/index.js';
import { findBrowser } from './browsers.js';
import { serveDapp } from './dapp-server.js';
import { type DemoSource, startEmbeddedChain } from './embedded-chain.js';
import { readFlags } from './flags.js';
import { runInBrowser } from './in-browser.js';
import { startLyingProxy } from './lying-proxy.js';
import { useRealChain } from './real-chain.js';
import { walkThrough } from './walkthrough.js';

const hasDisplay = (): boolean =>
  !process.env.CI && (process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY));

async function run({ close, ...direct }: DemoSource, wantsHeadless: boolean): Promise<void> {
  const proxy = await startLyingProxy(direct.chain.endpoints[0] as string);
  const setup = { ...direct, chain: { ...direct.chain, endpoints: [proxy.url] } };
  const dapp = await serveDapp(setup, proxy);
  const name = (['chrome', 'firefox'] as const).find(findBrowser);
  try {
    if (!name) {
      console.log('No Chrome or Firefox was found, so the demo runs through the library.');
      const provider = createProvider({ chains: [setup.chain] });
      await walkThrough(provider, setup, proxy).finally(() => provider.close());
    } else if (hasDisplay() && !wantsHeadless) {
      await runInBrowser({ name, dappUrl: dapp.url });
    } else {
      console.log(`The demo runs in headless ${name}, through the extension.`);
      await runInBrowser({ name, dappUrl: dapp.url, headless: (provider) => walkThrough(provider, setup, proxy) });
    }
  } finally {
    dapp.close();
    proxy.close();
    close();
  }
}

const { real, headless } = readFlags();
try {
  await run(real ? await useRealChain(real) : await startEmbeddedChain(), headless);
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}

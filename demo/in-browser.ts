/** Runs the demo in a real browser with the extension loaded. */
import { fileURLToPath } from 'node:url';
import { fromOutcome, type Outcome } from '../src/base/errors.js';
import type { Provider } from '../src/dapp/index.js';
import { type BrowserName, launchWithExtension } from './browsers.js';

export interface InBrowser {
  name: BrowserName;
  dappUrl: string;
  /** With no display: given the page's provider once the site is approved. Without it, the user has the browser. */
  headless?(provider: Pick<Provider, 'request'>): Promise<void>;
}

export async function runInBrowser({ name, dappUrl, headless }: InBrowser): Promise<void> {
  const extensionDir = fileURLToPath(new URL(`../dist/${name}`, import.meta.url));
  const { browser, find } = await launchWithExtension({ name, extensionDir, headless: Boolean(headless) });
  try {
    const page = await browser.newPage();
    await page.goto(dappUrl);
    await page.bringToFront();
    if (!headless) {
      console.log(
        `The example dApp is open at ${dappUrl}. Press Allow, then try its switch. Close the browser to stop.`,
      );
      return await new Promise((resolve) => browser.once('disconnected', () => resolve()));
    }
    const prompt = await find('ui/approve.html');
    await prompt.waitForSelector('#allow:enabled');
    await prompt.$eval('button#allow', (button) => void setTimeout(() => button.click()));
    await page.waitForSelector('[data-connected]');
    await headless({
      async request(args) {
        const outcome = await page.evaluate(
          (text) =>
            window.tenderlight?.request(JSON.parse(text)).then(
              (result) => ({ result }),
              ({ code, message }) => ({ error: { code, message } }),
            ),
          JSON.stringify(args),
        );
        return fromOutcome(outcome as Outcome<never>);
      },
    });
  } finally {
    await browser.close();
  }
}

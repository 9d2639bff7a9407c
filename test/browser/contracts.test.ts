import { afterAll, beforeAll, expect, test } from 'vitest';
import { BROWSERS, startBrowser } from '../support/browser.js';
import { deployerOn } from '../support/contracts.js';
import { describeWith } from '../support/needs.js';
import { servePageScript } from '../support/page-script.js';
import { serveProxy } from '../support/proxies.js';
import { walletNamed } from '../support/wallet.js';
import { CHAIN_ID, startWasmd } from '../support/wasmd.js';
import { contractOf } from '../support/wat.js';

const owner = await walletNamed('owner');

for (const name of BROWSERS) {
  describeWith(['go', name], `${name}: smart queries from a page`, () => {
    let parts;
    let token;
    let loop;
    let codeFetches = 0;

    async function queryUnder(policy, address = token) {
      const page = await parts.session.visit(`${parts.site.url}/?csp=${encodeURIComponent(policy)}`);
      await page.waitForFunction(() => window.dapp);
      const outcome = await page.evaluate((params) => window.dapp.query(params), {
        chainId: CHAIN_ID,
        address,
        query: { balance: { address: owner.address } },
      });
      await page.close();
      return outcome;
    }

    beforeAll(async () => {
      const wasmd = await startWasmd({ accounts: [[owner.address, '100stake']] });
      const counting = (_, { path }, forward) => {
        codeFetches += Number(path?.endsWith('/Code') ?? false);
        return forward();
      };
      const [proxy, site, session] = await Promise.all([
        serveProxy(wasmd.url, counting),
        servePageScript('test/browser/pages/contracts.ts'),
        startBrowser(name),
      ]);
      parts = { wasmd: { close: wasmd.stop }, proxy, site, session };
      const { deploy, deployToken } = deployerOn(wasmd, owner);
      token = await deployToken({ [owner.address]: '4200' });
      loop = await deploy(contractOf(() => ({ query: '(loop $ever (br $ever)) (unreachable)' })));
      await session.decide(await session.visit(site.url), 'suggestChain', { ...wasmd.options, endpoints: [proxy.url] });
    }, 1_200_000);
    afterAll(() => Promise.all(Object.values(parts ?? {}).map((part) => part.close())));

    test('a proven cw20 balance, under the policy that the guide gives; the code is fetched once for two page loads', async () => {
      for (const policy of ['', "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:"])
        expect(await queryUnder(policy)).toMatchObject({
          value: { balance: '4200' },
          verification: { chainId: CHAIN_ID },
        });
      expect(codeFetches).toBe(1);
    });

    test.each(["script-src 'self' 'wasm-unsafe-eval'", "script-src 'self'; worker-src blob:"])(
      'the policy %s gives an error that says what to allow',
      async (policy) => {
        expect(await queryUnder(policy)).toMatchObject({
          code: 'UNAVAILABLE',
          message: expect.stringMatching(/worker-src blob:.*wasm-unsafe-eval/),
        });
      },
    );

    test('an endless loop is stopped, and the page keeps running meanwhile', async () => {
      const { code, ticks } = await queryUnder('', loop);
      expect(code).toBe('LIMIT_EXCEEDED');
      expect(ticks).toBeGreaterThan(2);
    });
  });
}

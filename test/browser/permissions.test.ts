import { afterAll, beforeAll, expect, test } from 'vitest';
import { BROWSERS, click, requestIn, serveNode, serveSite, startBrowser } from '../support/browser.js';
import { describeWith } from '../support/needs.js';
import { b64, DAY, simulatedChain, TestNode } from '../support/network.js';
import { refused } from '../support/refusal.js';

for (const name of BROWSERS) {
  describeWith([name], `${name}: what a site may do`, () => {
    const servers = [];
    const keep = async (starting) => servers[servers.push(await starting) - 1];
    let session;

    async function newChain(chainId) {
      const node = new TestNode(simulatedChain({ chainId }));
      const { url } = await keep(serveNode(node));
      return {
        node,
        options: {
          chainId,
          endpoints: [`${url}/secret-api-key`],
          trust: node.chain.trustRoot(5),
          trustingPeriodSeconds: DAY,
        },
      };
    }
    const newSite = async (headers) => session.visit((await keep(serveSite(headers))).url);
    const read = (page, chainId) => requestIn(page, 'getState', { chainId, store: 'bank', key: b64('alice') });

    beforeAll(async () => {
      session = await startBrowser(name);
    });
    afterAll(() => Promise.all([session?.close(), ...servers.map((server) => server.close())]));

    test('leave is given for each site and each chain', async () => {
      for (const chainId of ['one', 'two']) await session.addChain((await newChain(chainId)).options);
      const [page, stranger] = [await newSite(), await newSite()];
      await refused(read(page, 'one'), 'UNAUTHORIZED', /connect/);
      expect(await session.decide(page, 'connect', { chainId: 'one' })).toEqual({ chainId: 'one' });
      expect((await read(page, 'one')).value).toBe(b64('100'));
      expect(await requestIn(page, 'connect', { chainId: 'one' })).toEqual({ chainId: 'one' });
      await refused(read(page, 'two'), 'UNAUTHORIZED');
      await refused(read(stranger, 'one'), 'UNAUTHORIZED');
      expect(JSON.stringify(await requestIn(page, 'getStatus', { chainId: 'one' }))).not.toContain('secret');

      const claimed = await stranger.evaluate(
        (origin) =>
          window.tenderlight
            .request({ origin, method: 'getStatus', params: { chainId: 'one' } })
            .catch(({ code }) => code),
        new URL(page.url()).origin,
      );
      expect(claimed).toBe('UNAUTHORIZED');
    });

    test('an unknown chain, a setting and a malformed request are refused with no prompt', async () => {
      const page = await newSite();
      await refused(requestIn(page, 'connect', { chainId: 'unheard-of' }), 'UNKNOWN_CHAIN');
      for (const method of ['saveChain', 'settings', 'approve', 'clearBans', 'inspect']) {
        await refused(requestIn(page, method, { chainId: 'one' }), 'INVALID_REQUEST', /method/);
      }
      await refused(requestIn(page, 'getHeader', { chainId: 'one', height: -1 }), 'INVALID_REQUEST', /height/);
      expect(
        await page.evaluate(() =>
          window.tenderlight.request({ method: 'getHeader', params: { height: 1n } }).catch(({ code }) => code),
        ),
      ).toBe('INVALID_REQUEST');
    });

    test('a suggested endpoint is not contacted unless the user agrees; closing the window rejects; prompts do not stack', async () => {
      const { node, options } = await newChain('suggested');
      const page = await newSite();
      await refused(session.decide(page, 'suggestChain', options, '#reject'), 'USER_REJECTED');

      const asking = refused(requestIn(page, 'suggestChain', options), 'USER_REJECTED');
      const prompt = await session.prompt();
      await refused(
        requestIn(page, 'suggestChain', { ...options, chainId: 'another' }),
        'LIMIT_EXCEEDED',
        /already has a prompt/,
      );
      await prompt.evaluate(() => void setTimeout(() => window.close()));
      await asking;
      await refused(read(page, 'suggested'), 'UNKNOWN_CHAIN');
      expect(node.requests.length + node.calls.length).toBe(0);
    });

    test('a suggestion never alters a chain that exists', async () => {
      const [own, offered] = [await newChain('taken'), await newChain('taken')];
      await session.addChain(own.options);
      const page = await newSite();
      await session.decide(page, 'suggestChain', offered.options);
      expect((await read(page, 'taken')).verification.blockHash).toBe(own.node.chain.block(50).hash);
      expect(offered.node.calls).toEqual([]);
    });

    test('a sandboxed page has no origin to approve', async () => {
      const page = await newSite({ 'content-security-policy': 'sandbox allow-scripts' });
      // Firefox keeps content scripts out of such a page altogether.
      const code = await page.evaluate(
        () =>
          window.tenderlight?.request({ method: 'connect', params: { chainId: 'one' } }).catch(({ code }) => code) ??
          'no provider',
      );
      expect(['UNAUTHORIZED', 'no provider']).toContain(code);
    });

    test('block events reach the sites that may read the chain, and no others', async () => {
      const { node, options } = await newChain('events');
      const [page, stranger] = [await newSite(), await newSite()];
      const asking = requestIn(page, 'suggestChain', options);
      await click(await session.prompt(), '#allow');
      await asking;
      for (const each of [page, stranger]) {
        await each.evaluate(() => {
          window.heights = [];
          window.tenderlight.on('block', ({ height }) => window.heights.push(height));
        });
      }
      await expect.poll(() => page.evaluate(() => window.heights)).toEqual([50]);
      node.chain.produce();
      await expect.poll(() => page.evaluate(() => window.heights)).toEqual([50, 51]);
      expect(await stranger.evaluate(() => window.heights)).toEqual([]);
    });
  });
}

/** A cw20 balance on a real wasmd, behind the same 100 ms. */
import { text } from 'node:stream/consumers';
import { createProvider } from 'tenderlight';
import { queryContract } from 'tenderlight/cosmwasm';
import { serve } from '../../../demo/loopback.js';
import { sleep } from '../../../src/base/async.js';
import { toHex } from '../../../src/base/bytes.js';
import { encodeMessage } from '../../../src/base/protobuf.js';
import { deployerOn } from '../../support/contracts.js';
import { servePageScript } from '../../support/page-script.js';
import { countRoundTrips } from '../../support/round-trips.js';
import { walletNamed } from '../../support/wallet.js';
import { CHAIN_ID, startWasmd, until } from '../../support/wasmd.js';
import { holdTo, median, printTable, spread } from '../report.js';

const SAMPLES = 7;

function serveDelayed(upstream, log) {
  return serve(async (request, response) => {
    const [started, body] = [Date.now(), await text(request)];
    const [reply] = await Promise.all([
      fetch(upstream, { method: 'POST', body }).then((answer) => answer.text()),
      sleep(100),
    ]);
    log.push({ started, ended: Date.now(), bytes: body.length + reply.length, isQuery: body.includes('abci_query') });
    response.writeHead(200, { 'content-type': 'application/json', 'access-control-allow-origin': '*' }).end(reply);
  });
}

async function unverified({ url, body }) {
  const started = Date.now();
  await (await fetch(url, { method: 'POST', body })).json();
  return { started, ended: Date.now() };
}

function inNode(options) {
  const provider = createProvider({ chains: [options] });
  return {
    async query(params) {
      const started = Date.now();
      return { ...(await queryContract(provider, params)), started, ended: Date.now() };
    },
    plain: unverified,
    height: async () => (await provider.inspect(CHAIN_ID)).latestHeight,
    close: () => provider.close(),
  };
}

async function inBrowser({ session }, site, options) {
  const page = await session.visit(site.url);
  await session.decide(page, 'suggestChain', options);
  return {
    query: (params) => page.evaluate((asked) => window.dapp.query(asked), params),
    plain: (call) => page.evaluate(unverified, call),
    height: async () => (await session.background('inspect', CHAIN_ID)).latestHeight,
    close: () => Promise.all([page.close(), session.background('removeChain', CHAIN_ID)]),
  };
}

export async function contracts({ browsers, go }) {
  if (!go) return;
  const owner = await walletNamed('owner');
  const wasmd = await startWasmd({ accounts: [[owner.address, '100stake']], blockMs: 2000 });
  const log = [];
  const servers = await Promise.all([
    serveDelayed(wasmd.url, log),
    serveDelayed(wasmd.url, log),
    servePageScript('test/browser/pages/contracts.ts'),
  ]);
  const rows = [];
  try {
    const params = {
      chainId: CHAIN_ID,
      address: await deployerOn(wasmd, owner).deployToken({ [owner.address]: '1' }),
      query: { balance: { address: owner.address } },
    };
    const options = { ...wasmd.options, endpoints: servers.slice(0, 2).map(({ url }) => url) };
    const abci = {
      path: '/cosmwasm.wasm.v1.Query/SmartContractState',
      data: toHex(encodeMessage({ 1: params.address, 2: JSON.stringify(params.query) })),
    };
    const plainCall = {
      url: servers[0].url,
      body: JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'abci_query', params: abci }),
    };

    async function measure(running, isCounted = () => true) {
      const { started, ended, code, message, verification } = await running;
      if (code) throw new Error(message);
      const during = log.filter(
        (request) => request.started >= started && request.ended <= ended && isCounted(request),
      );
      return {
        ms: ended - started,
        roundTrips: countRoundTrips(during),
        kB: during.reduce((sum, { bytes }) => sum + bytes, 0) / 1000,
        height: verification?.headerHeight,
      };
    }

    for (const browser of [undefined, ...browsers]) {
      const [name, client] = browser
        ? [browser.name, await inBrowser(browser, servers[2], options)]
        : ['Node', inNode(options)];
      const runs = {
        'First query': [await measure(client.query(params))],
        'Repeated in a new block': [],
        Unverified: [],
      };
      for (let sample = 0; sample < SAMPLES; sample++) {
        const last = (runs['Repeated in a new block'].at(-1) ?? runs['First query'][0]).height;
        await until(async () => (await client.height()) > last, 'a new block');
        runs['Repeated in a new block'].push(await measure(client.query(params), ({ isQuery }) => isQuery));
        runs.Unverified.push(await measure(client.plain(plainCall), ({ isQuery }) => isQuery));
      }
      await client.close();
      for (const [work, list] of Object.entries(runs))
        rows.push([work, name, ...['roundTrips', 'ms', 'kB'].map((column) => spread(list.map((run) => run[column])))]);
      const [proven, plain] = [runs['Repeated in a new block'], runs.Unverified].map((list) =>
        median(list.map(({ ms }) => ms)),
      );
      holdTo(1.5, 'A repeated cw20 balance in a new block: time ÷ unverified', name, proven / plain);
    }
  } finally {
    await Promise.all([wasmd.stop(), ...servers.map((server) => server.close())]);
  }
  printTable('A cw20 balance', ['Work', 'Client', 'Round trips', 'ms', 'kB'], rows);
}

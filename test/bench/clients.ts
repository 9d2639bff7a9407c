/** Each client behind one face: `open(options)` gives a cold one, with `work(job)`, `refresh()` and `close()`. */
import { execFile, execFileSync, spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { findBrowser } from '../../demo/browsers.js';
import { sleep } from '../../src/base/async.js';
import { serveSite, startBrowser } from '../support/browser.js';
import { go, until } from '../support/wasmd.js';
import { startChild } from './child.js';
import { work } from './work.js';

const PEERS = resolve('node_modules/.cache/bench-peers');
const lacks = (program, ...args) => spawnSync(program, args).status !== 0;

export const node = {
  name: 'Node',
  async open(options) {
    const child = await startChild(new URL('./node-client.ts', import.meta.url));
    await child.call('open', options);
    return {
      ...child,
      work: (job) => child.call('work', { ...options, ...job }),
      refresh: () => child.call('refresh', options.chainId),
    };
  },
};

export function goPeer() {
  if (lacks('go', 'version')) return console.log('Go is not installed, so its light client is left out.');
  go('build', '-o', `${PEERS}/lightpeer`, './lightpeer');
  return {
    name: 'Go',
    async open(options) {
      const peer = spawn(`${PEERS}/lightpeer`, { stdio: ['pipe', 'pipe', 'inherit'] });
      const lines = createInterface(peer.stdout)[Symbol.asyncIterator]();
      // It is told the height, which spares it the look at the tip that ours makes.
      async function ask({ kind, keys = ['key-0'], tip, rounds }) {
        peer.stdin.write(`${JSON.stringify({ ...options, kind, rounds, key: btoa(keys[0]), height: tip - 1 })}\n`);
        return JSON.parse((await lines.next()).value);
      }
      return { work: ask, refresh: (tip) => ask({ tip }), close: () => peer.stdin.end() };
    },
  };
}

export function rustPeer() {
  const program = `${PEERS}/bin/tendermint-light-client-cli`;
  if (!existsSync(program)) {
    if (lacks('cargo', '--version'))
      return console.log('Cargo is not installed, so the Rust light client is left out.');
    execFileSync('cargo', ['install', 'tendermint-light-client-cli', '--version', '0.41.0', '--root', PEERS], {
      stdio: 'inherit',
    });
  }
  return {
    name: 'Rust, header only',
    open: async ({ chainId, endpoints: [primary, witnesses], trust }) => ({
      async work({ tip }) {
        const flags = {
          'chain-id': chainId,
          primary,
          witnesses,
          'trusted-height': trust.height,
          'trusted-hash': trust.hash,
          height: tip,
          'trust-threshold': '1/3',
        };
        const args = Object.entries(flags).flatMap(([flag, value]) => [`--${flag}`, String(value)]);
        const started = Date.now();
        const { stderr } = await promisify(execFile)('bash', [
          '-c',
          'TIMEFORMAT="%3U %3S"; time "$@"',
          'bash',
          program,
          ...args,
        ]);
        const [user, system] = stderr.trim().split('\n').at(-1).split(' ').map(Number);
        return { started, ended: Date.now(), cpuMs: 1000 * (user + system) };
      },
      close() {},
    }),
  };
}

const RESTART_WORKER = {
  chrome: () => chrome.offscreen.closeDocument().catch(() => {}),
  firefox: async () => (await browser.runtime.getBackgroundPage()).location.reload(),
};

/** Timed in the page. Each `open` gets a worker that has loaded and has verified nothing. */
export async function extensionIn(name) {
  if (!findBrowser(name)) return console.log(`${name} is not installed, so it is left out.`);
  const [session, site] = await Promise.all([startBrowser(name), serveSite()]);
  const page = await session.visit(site.url);
  // tsx wraps named functions in this helper, and `work` is sent to the page as text.
  await page.evaluate('globalThis.__name = (each) => each');
  const add = (options) =>
    session.background('importSettings', {
      chains: [{ ...options, source: { kind: 'typed' } }],
      grants: [{ origin: site.url, chainId: options.chainId }],
      checkpoints: {},
    });
  return {
    name: name === 'chrome' ? 'Chrome' : 'Firefox',
    session,
    page,
    add,
    stop: () => Promise.all([session.close(), site.close()]),
    async open(options) {
      const { chainId } = options;
      // The extension checks its chains two seconds after they change, and must not do this one's work for it.
      await sleep(2500);
      await session.own.evaluate(RESTART_WORKER[name]);
      await sleep(1000);
      await add(options);
      await until(() => session.background('inspect', chainId), 'the worker');
      await until(
        () => page.evaluate((params) => window.tenderlight.request({ method: 'connect', params }), { chainId }),
        'the page',
      );
      await sleep(300);
      return {
        work: (job) => page.evaluate(work, { ...options, ...job }),
        refresh: () => session.background('refresh', chainId),
        close: () => session.background('removeChain', chainId),
      };
    },
  };
}

import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { sleep } from '../../src/base/async.js';

const goModule = fileURLToPath(new URL('../interop', import.meta.url));
export const go = (...args) => execFileSync('go', args, { cwd: goModule, encoding: 'utf8' }).trim();

/** The first call builds wasmd, which takes minutes. TENDERLIGHT_WASMD names another build to test against. */
export const wasmdBinary = () => process.env.TENDERLIGHT_WASMD ?? go('tool', '-n', 'wasmd');

export const CHAIN_ID = 'interop-1';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export async function rpcCall(url, method, params = {}) {
  const response = await fetch(url, {
    method: 'POST',
    body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }),
  });
  const { result, error } = await response.json();
  if (error) throw new Error(error.data);
  return result;
}

export async function until(condition, what, ms = 60_000) {
  for (const started = performance.now(); performance.now() - started < ms; await sleep(50)) {
    const met = await Promise.resolve()
      .then(condition)
      .catch(() => false);
    if (met) return met;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

const edit = (path, change) => writeFileSync(path, change(readFileSync(path, 'utf8')));

/**
 * Starts a real chain on loopback, with a validator node for each of `stakes`.
 * `accounts` are the arguments of `genesis add-genesis-account`, and `config` holds lines of `config.toml`.
 */
export async function startWasmd({
  accounts = [],
  stakes = [1_000_000_000],
  blockMs = 200,
  editGenesis = () => {},
  config = {},
} = {}) {
  const binary = wasmdBinary();
  const folder = mkdtempSync(join(tmpdir(), 'wasmd-'));
  const keyring = ['--keyring-backend', 'test'];
  const nodes = [];
  for (const [index, stake] of stakes.entries()) {
    const home = join(folder, `node${index}`);
    const run = async (...args) => (await promisify(execFile)(binary, [...args, '--home', home])).stdout.trim();
    await run('init', `node${index}`, '--chain-id', CHAIN_ID);
    const { address } = JSON.parse(await run('keys', 'add', 'operator', ...keyring, '--output', 'json'));
    nodes.push({
      home,
      run,
      stake,
      address,
      url: `http://127.0.0.1:${await freePort()}`,
      p2p: `127.0.0.1:${await freePort()}`,
    });
  }

  const [first] = nodes;
  const genesisOf = ({ home }) => join(home, 'config/genesis.json');
  const shareGenesis = () => nodes.slice(1).map((node) => copyFileSync(genesisOf(first), genesisOf(node)));
  for (const args of [...nodes.map(({ address }) => [address, '10000000000000000stake']), ...accounts]) {
    await first.run('genesis', 'add-genesis-account', ...args);
  }
  shareGenesis();
  const gentxs = mkdtempSync(join(folder, 'gentxs-'));
  for (const [index, node] of nodes.entries()) {
    const output = ['--output-document', join(gentxs, `${index}.json`)];
    await node.run(
      'genesis',
      'gentx',
      'operator',
      `${node.stake}stake`,
      '--chain-id',
      CHAIN_ID,
      '--ip',
      '127.0.0.1',
      ...keyring,
      ...output,
    );
    node.peer = `${await node.run('comet', 'show-node-id')}@${node.p2p}`;
  }
  await first.run('genesis', 'collect-gentxs', '--gentx-dir', gentxs);
  edit(genesisOf(first), (text) => {
    const genesis = JSON.parse(text);
    editGenesis(genesis);
    return JSON.stringify(genesis);
  });
  shareGenesis();

  for (const node of nodes) {
    const settings = {
      timeout_commit: `"${blockMs}ms"`,
      pprof_laddr: '""',
      allow_duplicate_ip: true,
      addr_book_strict: false,
      persistent_peers: `"${nodes.filter((other) => other !== node).map(({ peer }) => peer)}"`,
      ...config,
    };
    edit(join(node.home, 'config/config.toml'), (text) =>
      text.replace(/^(\w+) = .*$/gm, (line, name) => (name in settings ? `${name} = ${settings[name]}` : line)),
    );
    const listen = [
      '--rpc.laddr',
      node.url.replace('http', 'tcp'),
      '--p2p.laddr',
      `tcp://${node.p2p}`,
      '--p2p.pex=false',
    ];
    const log = openSync(join(node.home, 'log'), 'w');
    const flags = [
      '--grpc.enable=false',
      '--api.enable=false',
      '--minimum-gas-prices',
      '0stake',
      '--log_level',
      'error',
    ];
    node.process = spawn(binary, ['start', '--home', node.home, ...listen, ...flags], { stdio: ['ignore', log, log] });
  }

  const rpc = (method, params) => rpcCall(first.url, method, params);
  const heightOf = async ({ url }) => Number((await rpcCall(url, 'status')).sync_info.latest_block_height);
  const height = () => heightOf(first);
  const reach = (wanted) => until(async () => (await height()) >= wanted, `block ${wanted}`);
  async function stop() {
    await Promise.all(nodes.map((node) => node.process.kill('SIGKILL') && once(node.process, 'exit')));
    rmSync(folder, { recursive: true, force: true });
  }
  // The SDK proves nothing at height 1, and the latest state is the one below the block that a witness has reached.
  const allCanProve = async () => (await Promise.all(nodes.map(heightOf))).every((reached) => reached >= 3);
  await until(allCanProve, 'block 3 on every node').catch(async (error) => {
    error.message += readFileSync(join(first.home, 'log'), 'utf8').slice(-2000);
    await stop();
    throw error;
  });

  const trust = { height: 2, hash: (await rpc('commit', { height: '2' })).signed_header.commit.block_id.hash };
  return {
    nodes,
    url: first.url,
    rpc,
    height,
    reach,
    stop,
    options: { chainId: CHAIN_ID, endpoints: [first.url], trust, trustingPeriodSeconds: 1_209_600 },
    /** The node's own answer, from its command line. */
    query: async (...args) =>
      JSON.parse(await first.run('query', ...args.map(String), '--node', first.url, '--output', 'json')),
  };
}

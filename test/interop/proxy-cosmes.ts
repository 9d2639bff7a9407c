import { execFile } from 'node:child_process';
import { cpSync } from 'node:fs';
import { promisify } from 'node:util';

const run = promisify(execFile);

/** Resolves to a function that runs `cosmes/dapp.js`. The peers that only cosmes's wallets need are left out. */
export async function installCosmes(cwd) {
  cpSync(new URL('cosmes', import.meta.url), cwd, { recursive: true });
  const quietly = ['--prefer-offline', '--no-audit', '--no-fund', '--ignore-scripts'];
  await run('npm', ['ci', '--legacy-peer-deps', ...quietly], { cwd });
  return async (params) =>
    JSON.parse((await run(process.execPath, ['dapp.js', JSON.stringify(params)], { cwd })).stdout);
}

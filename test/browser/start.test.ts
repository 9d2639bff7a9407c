import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { describeWith } from '../support/needs.js';
import { startWasmd } from '../support/wasmd.js';

const start = (env, ...args) =>
  promisify(execFile)(process.execPath, ['--import', 'tsx', 'demo/start.ts', '--headless', ...args], {
    env: { ...process.env, ...env },
  });

const REPORT =
  /Trusted block +\d+ +[0-9A-F]{64}\nVerified block +\d+ +[0-9A-F]{64}\nProven .+\n(.+\n)*Lie refused +INVALID_PROOF/;
const NO_BROWSER = { TENDERLIGHT_CHROME: 'none', TENDERLIGHT_FIREFOX: 'none' };

test('with no browser, the demo runs through the library', async () => {
  const { stdout } = await start(NO_BROWSER);
  expect(stdout).toContain('through the library');
  expect(stdout).toMatch(REPORT);
});

test('half a real chain is refused', async () => {
  await expect(start(NO_BROWSER, '--rpc', '127.0.0.1:1')).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--trust'),
  });
});

for (const [name, env] of [
  ['chrome', {}],
  ['firefox', { TENDERLIGHT_CHROME: 'none' }],
]) {
  describeWith([name], `${name}: the demo`, () => {
    test('runs headless through the extension', async () => {
      const { stdout } = await start(env);
      expect(stdout).toContain(`headless ${name}`);
      expect(stdout).toMatch(REPORT);
    });
  });
}

describeWith(['go', 'chrome'], 'the demo on a real chain', () => {
  test('takes --rpc and --trust', { timeout: 1_200_000 }, async () => {
    const wasmd = await startWasmd();
    onTestFinished(wasmd.stop);
    const { height, hash } = wasmd.options.trust;
    expect((await start({}, '--rpc', wasmd.url, '--trust', `${height}:${hash.toLowerCase()}`)).stdout).toMatch(REPORT);
  });
});

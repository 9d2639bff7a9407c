import { execFile } from 'node:child_process';
import { expect, test } from 'vitest';

const run = (script, ...args) =>
  new Promise((resolve) => {
    execFile(process.execPath, ['--import', 'tsx', script, ...args], (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });

const [RPC, HASH] = ['127.0.0.1:1', 'AB'.repeat(32)];

test.each([
  ['demo/start.ts', '--help', /^Usage: npm start.*--rpc.*--trust.*--address.*--headless/s],
  ['scripts/build.ts', '-h', /^Usage: npm run build.*library, chrome/s],
  ['test/bench/main.ts', '--help', /^Usage: npm run bench.*latency/s],
  ['test/stress/soak-report.ts', '--help', /^Usage: npm run soak/],
])('%s %s prints the usage', async (script, flag, usage) => {
  expect(await run(script, flag)).toEqual({ code: 0, stdout: expect.stringMatching(usage), stderr: '' });
});

test.each([
  ['demo/start.ts', ['--rpc', RPC, '--trust', '5:ABCD'], /^The hash in --trust must be 64 hex digits, and has 4/],
  ['demo/start.ts', ['--rpc', RPC, '--trust', `5.5:${HASH}`], /^The height in --trust must be a whole number/],
  ['demo/start.ts', ['--rpc', `ws://${RPC}`, '--trust', `5:${HASH}`], /^--rpc must be an http/],
  ['demo/start.ts', ['--rpc', RPC, '--trust', `5:${HASH}`, '--address', 'nobody'], /^--address .*bech32/],
  ['scripts/build.ts', ['library', 'safari'], /^There is no part "safari"\.\n\nUsage/],
  ['test/stress/soak-report.ts', ['1', 'many'], /^queries must be a whole number/],
])('%s %j names what is wrong', async (script, args, problem) => {
  expect(await run(script, ...args)).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(problem) });
});

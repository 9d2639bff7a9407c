import { homedir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readFlags } from '../../src/cli/flags.js';
import { oneLine } from '../../src/cli/terminal.js';

const hash = '28B97BE9F6DE51AC69F70E0B7BFD7E5C9CD1A595B7DC31AFF27C50D4948020CD';
const trust = { height: 962_118, hash };
const read = (...args) => readFlags(['test-1', ...args]);

test('a command of cometbft light can be pasted', () => {
  const command = `-p tcp://a.test:26657 -w=http://b.test,http://c.test --height 962118 --hash=${hash} --sequential=true --trusting-period 168h0m0s --trust-level 2/3 --laddr tcp://127.0.0.1:9000 --home-dir=~/light --max-open-connections 5 --verbose`;
  expect(read(...command.split(' '))).toMatchObject({
    primary: 'http://a.test:26657',
    witnesses: ['http://b.test', 'http://c.test'],
    trust,
    trustingPeriodSeconds: 604_800,
    verifying: { trustLevel: '2/3', schedule: 'sequential' },
    address: { host: '127.0.0.1', port: 9000 },
    home: join(homedir(), 'light'),
    maxConnections: 5,
    verbose: true,
  });
});

test.each([
  [['–p', 'a.test', '—home-dir=x', '–sequential']],
  [['-primary', 'a.test,', '-home-dir', 'x', '-sequential']],
  [['-pa.test\r', '--home-dir', 'x\r', '\u200b--sequential\r']],
])('%j is read as its clean form', (args) =>
  expect(read(...args)).toEqual(read('-p', 'a.test', '--home-dir', 'x', '--sequential')),
);

test('by default it is on loopback, for no page, with nothing unproven', () => {
  expect(read()).toMatchObject({
    address: { host: '127.0.0.1', port: 8888 },
    origins: [],
    allowUnverified: false,
    maxConnections: 900,
    home: join(homedir(), '.tenderlight', 'test-1'),
  });
  expect(read('--allow-unverified=false').allowUnverified).toBe(false);
});

test.each([
  [['--height', '#962,118', '--hash', `0x${hash.toLowerCase()}`]],
  [['--height', '962118', '--hash', Buffer.from(hash, 'hex').toString('base64')]],
  [['--hash', `962118:${hash}`]],
  [['--hash', ['```json', JSON.stringify(trust), '```'].join('\r\n')]],
  [['--hash', JSON.stringify({ result: { block_id: { hash }, block: { header: { height: '962118' } } } })]],
  [['--height', `trust_height = 962118\ntrust_hash = "${hash}"`]],
])('a root as %j', (args) => expect(read(...args).trust).toEqual(trust));

test.each([
  [':9', '127.0.0.1'],
  ['9', '127.0.0.1'],
  ['http://LOCALHOST:9/', '127.0.0.1'],
  ['tcp://[::1]:9', '::1'],
])('--laddr %s', (text, host) => expect(read('--laddr', text).address).toEqual({ host, port: 9 }));

test('origins are spelled as a browser does', () => {
  const { origins } = read(
    '--allow-origin',
    'https://App.test:443/a,http://b.test:81',
    '--allow-origin=moz-extension://c',
  );
  expect(origins).toEqual(['https://app.test', 'http://b.test:81', 'moz-extension://c']);
});

test.each(['..', '../../x', 'a/b'])('the chain id %s stays within the default folder', (chainId) =>
  expect(join(readFlags([chainId]).home, '..')).toBe(join(homedir(), '.tenderlight')),
);

test.each([
  [['--primry', 'x'], /no flag --primry/],
  [['--height'], /--height needs a value/],
  [['--height', '--hash', hash], /--height needs a value/],
  [['--home-dir', ' '], /--home-dir is empty/],
  [['--height', '5'], /--hash is missing/],
  [['--hash', hash], /--height is missing/],
  [['--height', '-5', '--hash', hash], /--height must be a whole number/],
  [['--height', '5', '--hash', hash.slice(1)], /--hash must be 64 hex digits, and has 63/],
  [['--height', '5', '--hash', `6:${hash}`], /--height is given twice/],
  [['--hash', JSON.stringify({ height: 5, hash, node_info: { network: 'other' } })], /is of other/],
  [['--hash', `6:${hash}`, '--renew'], /takes no --height/],
  [['--trusting-period', '168'], /needs a unit/],
  [['--trust-level', '1/4'], /--trust-level must be a fraction/],
  [['-p', 'wss://a.test'], /--primary must be an http/],
  [['-w', 'a.test,ftp://b'], /--witnesses number 2/],
  [['--laddr', 'tcp://0.0.0.0:8888'], /must be on loopback/],
  [['--laddr', '127.0.0.1.a.test:8888'], /must be on loopback/],
  [['--laddr', 'localhost:70000'], /port from 0 to 65535/],
  [['--allow-origin', '*'], /must name each origin/],
  [['--allow-origin', 'null'], /must name each origin/],
  [['--allow-unverified=no'], /must be true or false/],
  [['second'], /one CHAIN_ID, and got test-1 and second/],
  [['--home', 'x'], /Did you mean --home-dir/],
  [['-p', 'https://a.test,https://b.test'], /--primary takes one URL/],
])('%j is refused', (args, message) => expect(() => read(...args)).toThrow(message));

test('printed text holds no control character', () => {
  expect(oneLine('a\u001b[2J\r\nproven\u009b\u202e')).toBe('a [2J  proven ');
});

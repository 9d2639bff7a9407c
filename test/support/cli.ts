import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { deferred, inBackground } from '../../src/base/async.js';

export function scratchFolder(onEnd) {
  const folder = mkdtempSync(join(tmpdir(), 'tenderlight-cli-'));
  onEnd(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const rootFlags = ({ height, hash }) => ['--height', String(height), '--hash', hash];

/** The built `tenderlight proxy` on a free port, with `home` as the user's home. `onEnd` takes what stops it. */
export function spawnProxy(args, { home, onEnd, command = [process.execPath, resolve('dist/lib/cli.js')] }) {
  const address = args.includes('--laddr') ? [] : ['--laddr', 'tcp://localhost:0'];
  const child = spawn(command[0], [...command.slice(1), 'proxy', ...args, ...address], {
    env: { ...process.env, HOME: home, USERPROFILE: home },
  });
  const serving = deferred();
  const proxy = {
    child,
    output: '',
    url: inBackground(serving.promise),
    ended: once(child, 'close').then(([code]) => {
      serving.reject(new Error(`The proxy has ended:\n${proxy.output}`));
      return { code, output: proxy.output };
    }),
    stop(signal = 'SIGKILL') {
      child.kill(signal);
      return proxy.ended;
    },
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      proxy.output += text;
      const [, url] = /^Serving RPC and REST at (\S+)\n/m.exec(text) ?? [];
      if (url) serving.resolve(url);
    });
  }
  onEnd(() => proxy.stop());
  return proxy;
}

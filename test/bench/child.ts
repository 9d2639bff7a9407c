/** Calls between the benchmark and its child processes. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { deferred } from '../../src/base/async.js';

export function answerCalls(calls) {
  process.on('message', async ({ id, name, args }) => process.send({ id, result: await calls[name](...args) }));
  process.on('disconnect', () => process.exit());
  process.send('ready');
}

export async function startChild(url) {
  const child = fork(url, { execArgv: ['--expose-gc', '--import', 'tsx'] });
  await once(child, 'message');
  const pending = [];
  child.on('message', ({ id, result }) => pending[id].resolve(result));
  child.on('exit', () => {
    for (const call of pending) call.reject(new Error(`${url} ended`));
  });
  return {
    call(name, ...args) {
      child.send({ id: pending.push(deferred()) - 1, name, args });
      return pending.at(-1).promise;
    },
    close: () => child.disconnect(),
  };
}

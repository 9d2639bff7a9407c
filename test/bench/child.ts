/** Calls between the benchmark and its child processes. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { deferred } from '../../src/base/async.js';

export function answerCalls(calls) {
  process.on('message', async ({ id, name, args }) => {
    try {
      process.send({ id, result: await calls[name](...args) });
    } catch (error) {
      process.send({ id, failure: error.stack });
    }
  });
  process.on('disconnect', () => process.exit());
  process.send('ready');
}

export async function startChild(url) {
  const child = fork(url, { execArgv: ['--expose-gc', '--import', 'tsx'] });
  const pending = [deferred()];
  child.on('exit', () => {
    for (const call of pending) call.reject(new Error(`${url} ended`));
  });
  await Promise.race([once(child, 'message'), pending[0].promise]);
  child.on('message', ({ id, result, failure }) =>
    failure ? pending[id].reject(new Error(failure)) : pending[id].resolve(result),
  );
  return {
    call(name, ...args) {
      child.send({ id: pending.push(deferred()) - 1, name, args });
      return pending.at(-1).promise;
    },
    close: () => child.disconnect(),
  };
}

/** Runs contracts for protected sites. This frame has no origin, no extension API and no network, and is given only code and proven facts. */
import { expose } from 'comlink';
import { toOutcome } from '../../src/base/errors.js';
import { runInSandbox } from '../../src/cosmwasm/sandbox.js';

export type RunInSandbox = typeof runInSandbox;
export type RunInFrame = typeof run;

const run = (...args: Parameters<RunInSandbox>) => toOutcome(() => runInSandbox(...args));

addEventListener('message', ({ source, ports: [port] }) => source === parent && port && expose(run, port));

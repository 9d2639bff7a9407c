/** The built library in a fresh Node process. */
import { createProvider } from 'tenderlight';
import { answerCalls } from './child.js';
import { work } from './work.js';

// Node loads its HTTP client on first use. That is part of starting up, which is timed for no client.
await fetch('data:,');
let provider;

function retainedBytes() {
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

answerCalls({
  open(...chains) {
    provider = createProvider({ chains });
  },
  async forget() {
    await provider.close();
    provider = globalThis.lastAnswer = undefined;
  },
  retainedBytes,
  refresh: (chainId) => provider.refresh(chainId),
  steps: async (chainId) => (await provider.inspect(chainId)).trail.reduce((sum, { steps }) => sum + steps, 0),
  async work(job) {
    const before = process.cpuUsage();
    const timing = await work(job, provider);
    const { user, system } = process.cpuUsage(before);
    return { ...timing, cpuMs: (user + system) / 1000 };
  },
});

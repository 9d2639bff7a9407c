/** Chrome's service worker cannot start a Worker, so this document does, and hands it a direct port. */
import { createEndpoint, wrap } from 'comlink';
import browser from 'webextension-polyfill';
import { hostWorker } from '../shared/host-worker.js';
import { SEND_WORKER_PORT } from '../shared/worker-channels.js';

const worker = wrap(hostWorker());

async function sendPort(): Promise<void> {
  const [port, registration] = await Promise.all([worker[createEndpoint](), navigator.serviceWorker.ready]);
  registration.active?.postMessage(SEND_WORKER_PORT, [port]);
}

browser.runtime.onMessage.addListener((message: unknown) => (message === SEND_WORKER_PORT ? sendPort() : undefined));

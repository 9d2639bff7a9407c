/** Starts the worker from a document, which also gives it the one thing that it cannot make itself: a sandboxed frame. */
import browser from 'webextension-polyfill';
import { OPEN_SANDBOX } from './worker-channels.js';

function openSandbox(ports: readonly MessagePort[]): void {
  document.querySelector('iframe')?.remove();
  const frame = document.createElement('iframe');
  // Chrome goes by the manifest's `sandbox` key, which Firefox lacks. There this attribute takes the page's origin and powers.
  frame.sandbox.add('allow-scripts');
  frame.src = browser.runtime.getURL('sandbox.html');
  frame.addEventListener('load', () => frame.contentWindow?.postMessage(null, '*', [...ports]), { once: true });
  document.body.append(frame);
}

export function hostWorker(): Worker {
  const worker = new Worker(browser.runtime.getURL('worker.js'), { type: 'module' });
  worker.addEventListener('message', ({ data, ports }) => data === OPEN_SANDBOX && openSandbox(ports));
  return worker;
}

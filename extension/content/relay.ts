/** Carries text between the page and the background, unread. It opens its port only when the page first speaks. */
import type { Runtime } from 'webextension-polyfill';
import { MAX_MESSAGE_LENGTH, PAGE_PORT, TO_PAGE, TO_RELAY, type ToPage } from '../shared/page-messages.js';

let port: Runtime.Port | undefined;

function toPage(detail: unknown): void {
  window.dispatchEvent(new CustomEvent(TO_PAGE, { detail }));
}

function drop(lost: 'restarted' | 'removed'): void {
  port = undefined;
  toPage(JSON.stringify({ lost } satisfies ToPage));
}

function open(): Runtime.Port {
  const opened = chrome.runtime.connect({ name: PAGE_PORT });
  opened.onMessage.addListener(toPage);
  opened.onDisconnect.addListener(() => {
    // Reading lastError keeps Chrome from logging it as unchecked.
    void chrome.runtime.lastError;
    if (port === opened) drop('restarted');
  });
  return opened;
}

window.addEventListener(TO_RELAY, (event) => {
  const { detail } = event as CustomEvent<unknown>;
  if (typeof detail !== 'string' || detail.length > MAX_MESSAGE_LENGTH) return;
  try {
    port ??= open();
    port.postMessage(detail);
  } catch {
    drop(port ? 'restarted' : 'removed');
  }
});

// The browser closes the port of a page that it puts in its back/forward cache, and does not tell the page.
window.addEventListener('pageshow', ({ persisted }) => {
  if (!persisted || !port) return;
  port.disconnect();
  drop('restarted');
});

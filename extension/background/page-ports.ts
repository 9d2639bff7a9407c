/** The ports of pages: requests in, answers and events out. */
import * as v from 'valibot';
import browser, { type Runtime } from 'webextension-polyfill';
import { deferred, ignore } from '../../src/base/async.js';
import { TenderlightError, toOutcome } from '../../src/base/errors.js';
import type { Events } from '../../src/provider/api.js';
import { PAGE_PORT, type ToPage } from '../shared/page-messages.js';
import { isGranted, originSchema } from '../shared/settings.js';
import { EVENT_CHANNEL, type WorkerEvent } from '../shared/worker-channels.js';
import { answer } from './page-requests.js';
import { readPageMessage } from './read-page-message.js';
import { onSettingsChange, readSettings } from './settings-store.js';
import { withinSiteLimits } from './site-limits.js';
import { forgetTab, updateWarning } from './toolbar.js';
import { followChains } from './worker-link.js';

interface Listener {
  origin: string;
  events: (keyof Events)[];
}

const listeners = new Map<Runtime.Port, Listener>();

function send(port: Runtime.Port, message: ToPage): void {
  try {
    port.postMessage(JSON.stringify(message));
  } catch {
    // The page has gone.
  }
}

async function followHeardChains(): Promise<void> {
  const { grants } = await readSettings();
  const origins = [...listeners.values()].filter(({ events }) => events.includes('block')).map(({ origin }) => origin);
  followChains([...new Set(grants.filter(({ origin }) => origins.includes(origin)).map(({ chainId }) => chainId))]);
}

function serve(port: Runtime.Port): void {
  // A sandboxed page has the origin "null", which no grant can name.
  const { origin = '' } = (port.sender ?? {}) as { origin?: string };
  const gone = deferred<void>();
  const tabId = port.sender?.tab?.id;

  port.onMessage.addListener(async (text) => {
    const message = readPageMessage(text);
    if (!message) return;
    if ('listening' in message) {
      listeners.set(port, { origin, events: message.listening as Listener['events'] });
      return followHeardChains().catch(ignore);
    }
    const outcome = await toOutcome(() => {
      if (!v.is(originSchema, origin))
        throw new TenderlightError('UNAUTHORIZED', 'This page has no origin of its own, so it cannot be approved.');
      return withinSiteLimits(origin, (text as string).length, () =>
        answer(message.request, { origin, gone: gone.promise, tabId }),
      );
    });
    send(port, { id: message.id, ...outcome });
  });
  port.onDisconnect.addListener(() => {
    gone.resolve();
    if (tabId !== undefined) forgetTab(tabId);
    if (listeners.delete(port)) followHeardChains().catch(ignore);
  });
}

browser.runtime.onConnect.addListener((port) => port.name === PAGE_PORT && serve(port));
onSettingsChange(followHeardChains);

new BroadcastChannel(EVENT_CHANNEL).onmessage = async ({ data: message }: MessageEvent<WorkerEvent>) => {
  if (message.event === 'status') updateWarning().catch(ignore);
  const settings = await readSettings();
  for (const [port, { origin, events }] of listeners) {
    if (events.includes(message.event) && isGranted(settings, { origin, chainId: message.data.chainId }))
      send(port, message);
  }
};

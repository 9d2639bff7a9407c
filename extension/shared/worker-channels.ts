import type { Events } from '../../src/index.js';

/** The worker holds this Web Lock for life. So there is one worker at a time, and whoever gets the lock knows it has died. */
export const WORKER_LOCK = 'tenderlight-worker';

/** Events travel on a BroadcastChannel, which needs no setting up again when the service worker restarts. */
export const EVENT_CHANNEL = 'tenderlight-events';

export type WorkerEvent = { [E in keyof Events]: { event: E; data: Events[E] } }[keyof Events];

export const SEND_WORKER_PORT = 'send-worker-port';

/** The worker sends this to its host, with a port for the sandboxed frame. */
export const OPEN_SANDBOX = 'open-sandbox';

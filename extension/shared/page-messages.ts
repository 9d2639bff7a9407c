/** What passes between a page and the background. Each message is JSON text, so its size is known before it is read. */
import type { ErrorJson } from '../../src/base/errors.js';
import type { Events } from '../../src/index.js';

export const PAGE_PORT = 'tenderlight';
export const TO_RELAY = 'tenderlight:toRelay';
export const TO_PAGE = 'tenderlight:toPage';

/** Twice a node's default limit on a request body, so that the node's own limit is the one that a transaction meets. */
export const MAX_MESSAGE_LENGTH = 2_000_000;

export type FromPage = { id: number; request: unknown } | { listening: (keyof Events)[] };

export type ToPage =
  | { id: number; result: unknown }
  | { id: number; error: ErrorJson }
  | { event: keyof Events; data: Events[keyof Events] }
  | { lost: 'restarted' | 'removed' };

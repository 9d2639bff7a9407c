/** The provider warns of a sent transaction in its own errors. This adds the warning to those of an extension that restarts. */

import { hasCode } from '../base/errors.js';
import type { Lru } from '../base/lru.js';
import { withSentWarning } from '../base/sent-warning.js';

interface Call {
  method: string;
  params: unknown;
}

const fieldOf = (value: unknown, name: string): string => String(Object(value)[name] ?? '');

/** `sent` holds the hashes of the transactions that were accepted. */
export async function warningOfSends<T extends { value: unknown }>(
  sent: Lru<string, true>,
  { method, params }: Call,
  ask: () => Promise<T>,
): Promise<T> {
  const hashes = method.startsWith('broadcast_tx') && (await import('./tx-hash.js'));
  try {
    const answer = await ask();
    if (hashes && fieldOf(answer.value, 'code') === '0') sent.set(fieldOf(answer.value, 'hash'), true);
    return answer;
  } catch (error) {
    // That is the provider's own word that nothing new was sent.
    if (hasCode(error, 'INVALID_REQUEST')) throw error;
    if (hashes && hasCode(error, 'UNAVAILABLE'))
      throw withSentWarning(error, hashes.hashOfTx(fieldOf(params, 'tx')), false);
    const [hash = ''] = /[0-9A-F]{64}/.exec(fieldOf(params, 'query').toUpperCase()) ?? [];
    throw sent.get(hash) ? withSentWarning(error, hash) : error;
  }
}

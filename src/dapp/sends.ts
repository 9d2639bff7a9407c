/** The provider warns of a sent transaction in its own errors. This adds the warning to those of an extension that restarts. */

import { sha256 } from '@noble/hashes/sha2.js';
import { fromBase64, toHex } from '../base/bytes.js';
import { hasCode } from '../base/errors.js';
import { Lru } from '../base/lru.js';
import { withSentWarning } from '../base/sent-warning.js';

interface Call {
  method: string;
  params: unknown;
}

const REMEMBERED = 100;

const isBroadcast = ({ method }: Call): boolean => method.startsWith('broadcast_tx');
const fieldOf = (value: unknown, name: string): string => String(Object(value)[name] ?? '');

export class Sends {
  readonly #hashes = new Lru<string, true>(REMEMBERED);

  note(call: Call, result: unknown): void {
    if (isBroadcast(call) && fieldOf(result, 'code') === '0') this.#hashes.set(fieldOf(result, 'hash'), true);
  }

  explain(call: Call, error: unknown): unknown {
    // That is the provider's own word that nothing new was sent.
    if (hasCode(error, 'INVALID_REQUEST')) return error;
    if (isBroadcast(call) && hasCode(error, 'UNAVAILABLE'))
      return withSentWarning(error, toHex(sha256(fromBase64(fieldOf(call.params, 'tx')))), false);
    const [hash = ''] = /[0-9A-F]{64}/.exec(fieldOf(call.params, 'query').toUpperCase()) ?? [];
    return this.#hashes.get(hash) ? withSentWarning(error, hash) : error;
  }
}

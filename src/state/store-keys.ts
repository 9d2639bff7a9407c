/** Stores and keys, as a caller may name them. */

import * as v from 'valibot';
import { LIMITS } from '../base/limits.js';
import type { Schema } from '../base/schema.js';
import { base64Bytes } from '../base/schema.js';

export const storeName: Schema<string> = v.pipe(
  v.string(),
  v.regex(/^[\w:.-]{1,64}$/, 'must be the name of a store, such as "bank"'),
);

export const keyBytes = v.pipe(
  base64Bytes,
  v.check((key) => key.length <= LIMITS.keyBytes, `must be at most ${LIMITS.keyBytes} bytes`),
);
export const storeKeySchema = v.pipe(
  keyBytes,
  v.check((key) => key.length > 0, 'must not be empty'),
);

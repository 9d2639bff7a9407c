import { Lru } from './lru.js';
import type { Schema } from './schema.js';

/**
 * `schema`, but input that it has read lately gives the very same object again, which nobody may then change. `textOf` must
 * cover all that the schema reads, or be undefined. `capacity` is in characters of that text. Failures are not kept.
 */
export function remembering<T extends object>(
  schema: Schema<T>,
  textOf: (input: unknown) => string | undefined,
  capacity: number,
): Schema<T> {
  const known = new Lru<string, T>(capacity);
  return {
    ...schema,
    '~run'(dataset, config) {
      const text = textOf(dataset.value);
      const value = text && known.get(text);
      if (value) return { typed: true, value };
      const result = schema['~run'](dataset, config);
      if (text && !result.issues) known.set(text, result.value, text.length);
      return result;
    },
  };
}

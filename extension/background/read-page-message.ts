import * as v from 'valibot';
import { MAX_MESSAGE_LENGTH } from '../shared/page-messages.js';

const fromPage = v.union([
  v.object({ id: v.number(), request: v.optional(v.unknown()) }),
  v.object({ listening: v.pipe(v.array(v.string()), v.maxLength(16)) }),
]);

/** Our own provider sends nothing else, so what does not fit is from a page that has gone around it, and gets no reply. */
export function readPageMessage(text: unknown): v.InferOutput<typeof fromPage> | undefined {
  try {
    return typeof text === 'string' && text.length <= MAX_MESSAGE_LENGTH
      ? v.parse(fromPage, JSON.parse(text))
      : undefined;
  } catch {
    return undefined;
  }
}

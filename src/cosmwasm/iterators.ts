/** A contract takes its entries one at a time. They are proven a page at a time, since it seldom stops at the second. */

import { ignore } from '../base/async.js';
import { fromBase64, fromHex, toBase64 } from '../base/bytes.js';
import type { Address } from '../cosmos/address.js';
import { keyAfter } from '../proofs/key-space.js';
import type { EntryJson, RangePage } from '../provider/api.js';
import type { ChainView } from './chain-view.js';
import type { Question } from './job.js';

type Step = Extract<Question, { kind: 'step' }>;

const FIRST_PAGE = 32;
/** wasmd names at most 100 keys at once. */
const LATER_PAGES = 96;

/** The entry at an iterator's index, with its key within the contract's storage; or undefined past its end. */
export async function entryAt(view: ChainView, { text: address }: Address, step: Step): Promise<EntryJson | undefined> {
  const { reverse, index } = step;
  let bounds = { start: toBase64(fromHex(step.start)), end: step.end === null ? null : toBase64(fromHex(step.end)) };
  const page = (limit: number): Promise<RangePage> =>
    view.ask('getContractRange', { address, ...bounds, reverse, limit });
  if (index === 0) {
    // This brings the keys of the first page, so that its proofs can be asked for at once if it is needed.
    page(2).catch(ignore);
    return (await page(1)).entries[0];
  }
  for (let [skipped, limit] = [0, FIRST_PAGE]; ; [skipped, limit] = [skipped + limit, LATER_PAGES]) {
    const { entries, next } = await page(limit);
    if (index < skipped + limit || next === null) return entries[index - skipped];
    bounds = reverse ? { ...bounds, end: next } : { ...bounds, start: toBase64(keyAfter(fromBase64(next))) };
  }
}

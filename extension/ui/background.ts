import browser from 'webextension-polyfill';
import { fromOutcome, type Outcome } from '../../src/base/errors.js';
import type { UiCalls } from '../background/ui-calls.js';

export type Result<N extends keyof UiCalls> = Awaited<ReturnType<UiCalls[N]>>;

export async function callBackground<N extends keyof UiCalls>(
  call: N,
  ...args: Parameters<UiCalls[N]>
): Promise<Result<N>> {
  return fromOutcome((await browser.runtime.sendMessage({ call, args })) as Outcome<Result<N>>);
}

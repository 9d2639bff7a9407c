/** Decides whether a site may ask what it asks, and passes it to the worker. Verifies nothing itself. */
import { ignore } from '../../src/base/async.js';
import { fromOutcome, TenderlightError, toOutcome } from '../../src/base/errors.js';
import type { RequestArguments } from '../../src/provider/api.js';
import { parseRequest } from '../../src/provider/params.js';
import { findPreset } from '../shared/presets.js';
import { findChain, isGranted } from '../shared/settings.js';
import { recordActivity } from './activity.js';
import { askUser } from './approvals.js';
import { readSettings } from './settings-store.js';
import { showOutcome } from './toolbar.js';
import { callWorker } from './worker-link.js';

export interface Page {
  /** From the browser's record of the sender, never from a message. */
  origin: string;
  gone: Promise<void>;
  tabId: number | undefined;
}

async function assertGranted(origin: string, chainId: string): Promise<void> {
  if (isGranted(await readSettings(), { origin, chainId })) return;
  throw new TenderlightError(
    'UNAUTHORIZED',
    `This site may not read ${chainId}. Call connect, and the user will be asked.`,
  );
}

export async function answer(request: unknown, { origin, gone, tabId }: Page): Promise<unknown> {
  const parsed = parseRequest(request);
  const { chainId } = parsed.params;
  const settings = await readSettings();

  if (!findChain(settings, chainId)) {
    if (parsed.method === 'suggestChain')
      await askUser({ origin, chainId, suggestion: { ...parsed.params, source: { kind: 'site', origin } } }, gone);
    else if (parsed.method === 'connect' && (await findPreset(chainId))) await askUser({ origin, chainId }, gone);
    else
      throw new TenderlightError(
        'UNKNOWN_CHAIN',
        `Chain ${chainId} has not been added to Tenderlight. The user can add it, or the site can call suggestChain.`,
      );
    return { chainId };
  }
  if (parsed.method === 'connect' || parsed.method === 'suggestChain') {
    if (!isGranted(settings, { origin, chainId })) await askUser({ origin, chainId }, gone);
    return { chainId };
  }

  await assertGranted(origin, chainId);
  const outcome = await toOutcome(() => callWorker('request', request as RequestArguments, origin));
  await assertGranted(origin, chainId);
  if (parsed.method !== 'getStatus')
    recordActivity(origin, parsed, outcome).then(
      (entry) => tabId !== undefined && showOutcome(tabId, entry.outcome),
      ignore,
    );
  return fromOutcome(outcome);
}

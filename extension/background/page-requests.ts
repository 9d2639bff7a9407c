/** Decides whether a site may ask what it asks, and passes it to the worker. Verifies nothing itself. */
import { TenderlightError } from '../../src/base/errors.js';
import type { RequestArguments } from '../../src/provider/api.js';
import { parseRequest } from '../../src/provider/params.js';
import { findChain, isGranted } from '../shared/settings.js';
import { askUser } from './approvals.js';
import { readSettings } from './settings-store.js';
import { callWorker } from './worker-link.js';

export interface Page {
  /** From the browser's record of the sender, never from a message. */
  origin: string;
  gone: Promise<void>;
}

async function assertGranted(origin: string, chainId: string): Promise<void> {
  if (isGranted(await readSettings(), { origin, chainId })) return;
  throw new TenderlightError(
    'UNAUTHORIZED',
    `This site may not read ${chainId}. Call connect, and the user will be asked.`,
  );
}

export async function answer(request: unknown, { origin, gone }: Page): Promise<unknown> {
  const parsed = parseRequest(request);
  const { chainId } = parsed.params;
  const settings = await readSettings();

  if (!findChain(settings, chainId)) {
    if (parsed.method !== 'suggestChain') {
      throw new TenderlightError(
        'UNKNOWN_CHAIN',
        `Chain ${chainId} has not been added to Tenderlight. The user can add it, or the site can call suggestChain.`,
      );
    }
    await askUser({ origin, chainId, suggestion: { ...parsed.params, source: { kind: 'site', origin } } }, gone);
    return { chainId };
  }
  if (parsed.method === 'connect' || parsed.method === 'suggestChain') {
    if (!isGranted(settings, { origin, chainId })) await askUser({ origin, chainId }, gone);
    return { chainId };
  }

  await assertGranted(origin, chainId);
  const result = await callWorker('request', request as RequestArguments, origin);
  await assertGranted(origin, chainId);
  return result;
}

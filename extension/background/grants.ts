/**
 * Who may read what. Private windows have grants of their own, which never reach the disk and end with the last such
 * window. Nor do the stored grants count there, or a site could tell that it had met the user before.
 */
import browser from 'webextension-polyfill';
import { ignore } from '../../src/base/async.js';
import { TaskQueue } from '../../src/base/fair-queue.js';
import { findChain, type Grant, type Settings, withGrant } from '../shared/settings.js';
import { changeSettings, onSettingsChange, readSettings } from './settings-store.js';

/** From the browser's record of the sender, never from a message. */
export interface Site {
  origin: string;
  isPrivate: boolean;
}

const listeners: (() => unknown)[] = [];
const changes = new TaskQueue();
let privateGrants = browser.storage.session.get('privateGrants').then((held) => (held.privateGrants ?? []) as Grant[]);

/** The settings as they hold in ordinary windows, or in private ones. */
export async function settingsIn(isPrivate: boolean): Promise<Settings> {
  const settings = await readSettings();
  return isPrivate ? { ...settings, grants: await privateGrants } : settings;
}

function changePrivateGrants(change: (settings: Settings) => Grant[]): Promise<void> {
  return changes.run('', async () => {
    const grants = change(await settingsIn(true));
    await browser.storage.session.set({ privateGrants: grants });
    privateGrants = Promise.resolve(grants);
    await Promise.allSettled(listeners.map(async (listener) => listener()));
  });
}

export function onGrantsChange(listener: () => unknown): void {
  listeners.push(listener);
}

/** `prepare` checks, or adds, the chain that the grant is for. If it throws, nothing is granted. */
export function grant(
  { origin, isPrivate }: Site,
  chainId: string,
  prepare: (settings: Settings) => Settings,
): Promise<void> {
  const granted = (settings: Settings): Settings => withGrant(prepare(settings), { origin, chainId });
  return isPrivate ? changePrivateGrants((settings) => granted(settings).grants) : changeSettings(granted);
}

onSettingsChange((settings) =>
  changePrivateGrants(({ grants }) => grants.filter(({ chainId }) => findChain(settings, chainId))),
);

async function endPrivateSession(): Promise<void> {
  if ((await privateGrants).length === 0) return;
  if (!(await browser.windows.getAll()).some(({ incognito }) => incognito)) await changePrivateGrants(() => []);
}

browser.windows.onRemoved.addListener(() => void endPrivateSession().catch(ignore));

/** The settings in extension storage. Only the background writes them, one change at a time. */
import browser from 'webextension-polyfill';
import { TaskQueue } from '../../src/base/fair-queue.js';
import { NO_SETTINGS, parseSettings, type Settings } from '../shared/settings.js';

const listeners: ((settings: Settings) => unknown)[] = [];
const changes = new TaskQueue();
let current: Promise<Settings> | undefined;

async function load(): Promise<Settings> {
  const { settings } = await browser.storage.local.get('settings');
  return settings === undefined ? NO_SETTINGS : parseSettings(settings, 'The stored settings cannot be read');
}

/** Settings that cannot be read are an error, and are never written over. */
export function readSettings(): Promise<Settings> {
  current ??= load();
  return current;
}

export function onSettingsChange(listener: (settings: Settings) => unknown): void {
  listeners.push(listener);
}

/** Resolves once the change is stored and in force. */
export function changeSettings(change: (settings: Settings) => Settings): Promise<void> {
  return changes.run('', async () => {
    const settings = parseSettings(change(await readSettings()), 'Invalid settings');
    await browser.storage.local.set({ settings });
    current = Promise.resolve(settings);
    await Promise.allSettled(listeners.map(async (listener) => listener(settings)));
  });
}

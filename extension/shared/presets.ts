/** The chains that can be added with a click. scripts/presets.ts writes the list at build time. */
import browser from 'webextension-polyfill';
import type { Preset } from '../../src/host.js';

let loading: Promise<Preset[]> | undefined;

export function loadPresets(): Promise<Preset[]> {
  loading ??= fetch(browser.runtime.getURL('presets.json')).then((response) => response.json());
  return loading;
}

export const findPreset = async (chainId: string): Promise<Preset | undefined> =>
  (await loadPresets()).find((preset) => preset.chainId === chainId);

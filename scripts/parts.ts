/** The Vite modes that each part of the build is made of. */
const withContentScripts = (browser: string): string[] => [browser, `${browser}:relay`, `${browser}:inpage`];
export const MODES = {
  library: ['library'],
  chrome: withContentScripts('chrome'),
  firefox: withContentScripts('firefox'),
  demo: ['demo'],
};

export const PARTS = Object.keys(MODES) as (keyof typeof MODES)[];

/** `npm run model [part…]`. Each part prints its findings, and fails the run if they are not the expected ones. */
import { readArguments } from '../../scripts/arguments.js';

const PARTS = {
  forwards: () => import('./forwards-table.js'),
  backwards: () => import('./backwards-table.js'),
  witnesses: () => import('./witnesses-table.js'),
};
const USAGE = `Usage: npm run model [part…]\n\nThe parts are ${Object.keys(PARTS).join(', ')}. The default is all.`;

const parts = readArguments(USAGE, (names) => {
  const unknown = names.find((name) => !Object.hasOwn(PARTS, name));
  if (unknown !== undefined) throw new Error(`"${unknown}" is no part.`);
  return names.length > 0 ? names : Object.keys(PARTS);
});
for (const part of parts) await PARTS[part]();

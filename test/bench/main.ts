/** `npm run bench [part…]`. Prints Markdown tables, and draws dist/benchmark.svg. docs/performance.md gives the method. */
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { readParts } from '../../scripts/arguments.js';
import { drawChart } from './chart.js';
import { startChild } from './child.js';
import { extensionIn, goPeer, node, rustPeer } from './clients.js';
import { contracts } from './parts/contracts.js';
import { endurance } from './parts/endurance.js';
import { latency } from './parts/latency.js';
import { load } from './parts/load.js';
import { scale } from './parts/scale.js';
import { schedules } from './parts/schedules.js';
import { skip } from './parts/skip.js';
import { printTable, targets } from './report.js';

const PARTS = { latency, skip, contracts, schedules, scale, load, endurance };
const chosen = readParts('bench', Object.keys(PARTS));

const [go, rust] = [goPeer(), chosen.includes('latency') && rustPeer()];
const server = await startChild(new URL('./chain-server.ts', import.meta.url));
const browsers = [await extensionIn('chrome'), await extensionIn('firefox')].filter(Boolean);
const panels = [];
try {
  const versions = await Promise.all(browsers.map(({ session }) => session.browser.version()));
  console.log(
    `${cpus().length} × ${cpus()[0].model}; Node ${process.version}; ${versions.join('; ')}. Stakes are ${await server.call('stakesAre')}.`,
  );
  for (const name of chosen) await PARTS[name]({ server, browsers, ours: [node, ...browsers], go, rust, panels });
  printTable(
    'Targets',
    ['Work', 'Client', 'Figure', 'Target', ''],
    targets.toSorted(([a], [b]) => a.localeCompare(b)),
  );
  if (panels.length > 0) writeFileSync('dist/benchmark.svg', drawChart(panels));
} finally {
  server.close();
  await Promise.all(browsers.map(({ stop }) => stop()));
}

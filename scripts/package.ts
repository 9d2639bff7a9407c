/** `npm run package`: the zips for the two stores. Files go in sorted and with one fixed date, so every build gives the same bytes. */
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';

// A zip holds local time, so the date is given in local time.
const mtime = new Date(2020, 0, 1);

for (const browser of ['chrome', 'firefox']) {
  const folder = join('dist', browser);
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    statSync(join(folder, name)).isFile(),
  );
  const files = names
    .map((name) => name.replaceAll('\\', '/'))
    .sort()
    .map((name) => [name, readFileSync(join(folder, name))]);
  const zip = zipSync({ ...Object.fromEntries(files), LICENSE: readFileSync('LICENSE') }, { level: 9, mtime });
  writeFileSync(`dist/tenderlight-${browser}.zip`, zip);
  console.log(`dist/tenderlight-${browser}.zip  ${Math.round(zip.length / 1000)} kB`);
}

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

const round = (value) => (value >= 100 ? Math.round(value) : Number(value.toPrecision(2)));

/** The median, and the range if there is one. */
export function spread(values) {
  if (values.includes(undefined)) return '';
  const [low, high] = [Math.min(...values), Math.max(...values)].map(round);
  return low === high ? String(low) : `${round(median(values))} (${low}–${high})`;
}

export function printTable(title, head, rows) {
  console.log(`\n### ${title}\n`);
  for (const row of [head, head.map(() => '---'), ...rows]) console.log(`| ${row.join(' | ')} |`);
}

/** Every target that could be measured, as [work, who, figure, bound]. */
export const targets = [];

export function holdTo(bound, what, who, figure) {
  if (Number.isFinite(figure))
    targets.push([what, who, Number(figure.toPrecision(3)), `≤ ${bound}`, figure <= bound ? 'met' : 'MISSED']);
}

const [PANEL_WIDTH, LABEL_WIDTH, BAR_WIDTH, ROW] = [460, 165, 220, 21];
const [OURS, OTHERS] = ['#12876d', '#8d9995'];

/** Panels of horizontal bars, two abreast. A panel is `{ title, unit, bars: [{ label, value, isOurs }] }`. */
export function drawChart(panels) {
  const panelHeight = 50 + ROW * Math.max(...panels.map(({ bars }) => bars.length));
  const drawn = panels.map(({ title, unit, bars }, index) => {
    const largest = Math.max(...bars.map(({ value }) => value));
    const rows = bars.map(({ label, value, isOurs }, row) => {
      const [y, width] = [34 + row * ROW, Math.max(1.5, (BAR_WIDTH * value) / largest)];
      return (
        `<text x="${LABEL_WIDTH - 8}" y="${y + 12}" text-anchor="end">${label}</text>` +
        `<rect x="${LABEL_WIDTH}" y="${y}" width="${width.toFixed(1)}" height="15" rx="2" fill="${isOurs ? OURS : OTHERS}"/>` +
        `<text x="${(LABEL_WIDTH + width + 6).toFixed(1)}" y="${y + 12}">${Math.round(value).toLocaleString('en')} ${unit}</text>`
      );
    });
    const place = `translate(${(index % 2) * PANEL_WIDTH} ${Math.floor(index / 2) * panelHeight})`;
    return `<g transform="${place}"><text x="12" y="22" font-weight="bold" font-size="13">${title}</text>\n${rows.join('\n')}</g>`;
  });
  const size = `0 0 ${2 * PANEL_WIDTH} ${Math.ceil(panels.length / 2) * panelHeight}`;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${size}" font-family="sans-serif" font-size="11.5" fill="#15201d"><rect width="100%" height="100%" fill="#fff"/>\n${drawn.join('\n')}\n</svg>\n`;
}

// A suite's tables as one SVG: a bar for each workload and contender, on a logarithmic scale from the baseline.

import { digits } from './table.js';

const [WIDTH, LEFT, RIGHT, BAR, GAP] = [720, 130, 50, 11, 7];
const COLOURS = ['#1f6feb', '#d9822b', '#2da44e', '#8250df', '#6e7781'];

const escape = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
const label = (x, y, text, style = '') => `<text x="${Math.round(x)}" y="${y}"${style}>${escape(text)}</text>`;

/** Adds to `parts`, and returns where the next table goes. */
function drawTable(parts, top, { title, baseline, workloads, means }) {
  const names = Object.keys(means).filter((name) => name !== baseline);
  const rows = workloads.map(({ name, results }) => [name, names.map((contender) => results[contender].ratio)]);
  if (rows.length > 1) rows.push(['geometric mean', names.map((name) => means[name])]);
  const logs = rows.flatMap(([, ratios]) => ratios.map(Math.log));
  const [low, high] = [Math.min(0, ...logs), Math.max(0.5, ...logs)];
  const xOf = (ratio) => Math.round(LEFT + ((Math.log(ratio) - low) / (high - low)) * (WIDTH - LEFT - RIGHT));

  parts.push(label(10, top, `${title}: times as fast as ${baseline}`, ' font-weight="bold" font-size="13"'));
  names.forEach((name, index) =>
    parts.push(label(LEFT + 130 * index, top + 18, `■ ${name}`, ` fill="${COLOURS[index]}"`)),
  );
  let y = top + 28;
  for (const [name, ratios] of rows) {
    parts.push(label(LEFT - 8, y + (BAR * ratios.length) / 2 + 4, name, ' text-anchor="end"'));
    for (const [index, ratio] of ratios.entries()) {
      const [from, to] = [xOf(Math.min(1, ratio)), xOf(Math.max(1, ratio))];
      parts.push(`<rect x="${from}" y="${y}" width="${to - from}" height="${BAR - 1}" fill="${COLOURS[index]}"/>`);
      parts.push(label(to + 4, y + BAR - 2, digits(ratio)));
      y += BAR;
    }
    y += GAP;
  }
  parts.push(`<path d="M${xOf(1)} ${top + 24}V${y - GAP + 4}" stroke="#1f2328"/>`);
  return y + 28;
}

export function drawChart(tables) {
  const parts = [];
  const height = tables.reduce((top, table) => drawTable(parts, top, table), 22) - 20;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" font-family="sans-serif" font-size="11">`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    ...parts,
    '</svg>\n',
  ].join('\n');
}

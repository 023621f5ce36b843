const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** For each contender that ran every workload, how many times as fast as the baseline it was. */
export function meanRatios({ workloads }) {
  const names = Object.keys(workloads[0].results).filter((name) => workloads.every(({ results }) => results[name]));
  return Object.fromEntries(
    names.map((name) => [name, geometricMean(workloads.map(({ results }) => results[name].ratio))]),
  );
}

export const digits = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));

/** A Markdown table: each cell has a ratio to the baseline, and the median time. */
export function formatTable(table) {
  const { title, baseline, workloads, means } = table;
  const names = [...new Set(workloads.flatMap(({ results }) => Object.keys(results)))];
  const cell = (result) => (result ? `${digits(result.ratio)} (${digits(result.medianMs)} ms)` : '');
  const notes = ({ notes, results }) =>
    Object.entries({ ...results.warm?.notes, ...notes })
      .filter(([name]) => name !== 'instructions')
      .map(([name, value]) =>
        name === 'translatedPercent' ? `${value}% translated` : `${digits(value)} ${name === 'mips' ? 'M/s' : name}`,
      )
      .join(', ');
  const rows = [
    ['', ...names, ''],
    ...workloads.map((workload) => [
      workload.name,
      ...names.map((name) => cell(workload.results[name])),
      notes(workload),
    ]),
    ['geometric mean', ...names.map((name) => (means[name] ? digits(means[name]) : '')), ''],
  ];
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)));
  rows.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  const lines = rows.map((row) => `| ${row.map((text, column) => text.padEnd(widths[column])).join(' | ')} |`);
  return `${title}: times as fast as ${baseline}\n\n${lines.join('\n')}\n`;
}

export type Alignment = 'left' | 'right';

/** Columns without an alignment are aligned to the right. */
export function formatColumns(rows: string[][], alignments: Alignment[], indent = ''): string {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column].length), 0),
  );
  const pad = (text: string, column: number): string =>
    alignments[column] === 'left' ? text.padEnd(widths[column]) : text.padStart(widths[column]);
  return rows.map((row) => `${indent}${row.map(pad).join('  ')}`.trimEnd()).join('\n');
}

/** A line for each row, with every column aligned to the left. */
export function leftAligned(rows: string[][]): string[] {
  return rows.length === 0 ? [] : formatColumns(rows, new Array(rows[0].length).fill('left')).split('\n');
}

// Results go to stdout; progress, warnings and errors to stderr.
import { fstatSync, writeFileSync } from 'node:fs';
import { locate } from '../errors.js';

/** Whether stderr's last line is a progress line, which the next output replaces. */
let hasStatus = false;

export function print(text: string): void {
  clearStatus();
  const line = `${printable(text)}\n`;
  try {
    // On a file, `process.stdout` does not notice when the disk fills up in the middle of a write.
    if (fstatSync(process.stdout.fd).isFile()) writeFileSync(process.stdout.fd, line);
    else process.stdout.write(line);
  } catch (error) {
    throw locate(error, { file: 'stdout' }, 'IO');
  }
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, undefined, 2));
}

export function printMessage(text: string): void {
  clearStatus();
  process.stderr.write(`${printable(text)}\n`);
}

export function showStatus(text: string): void {
  const line = printable(text).replaceAll('\n', ' ');
  process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  hasStatus = true;
}

export function clearStatus(): void {
  if (hasStatus) process.stderr.write('\r\x1b[K');
  hasStatus = false;
}

export function formatCount(count: number): string {
  // toLocaleString would load ICU, which takes longer than all of `graphar show`.
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** Such as `1 vertex` or `1,204 edges`. A count of null means that a type has no data. */
export function counted(count: number | null, things: string): string {
  if (count === null) return 'no data';
  return `${formatCount(count)} ${count === 1 ? (things === 'vertices' ? 'vertex' : things.slice(0, -1)) : things}`;
}

/** Rows of cells as aligned lines. */
export function formatTable(rows: readonly (readonly string[])[], indent = ''): string[] {
  const width = (at: number) => rows.reduce((max, row) => Math.max(max, row[at]?.length ?? 0), 0);
  const widths = rows[0]?.map((_, at) => width(at)) ?? [];
  return rows.map((row) => (indent + row.map((cell, at) => cell.padEnd(widths[at])).join('  ')).trimEnd());
}

/** A line for each type, with a heading. `columns` are the counts' names, such as `notFound`. */
export function formatCountTable<Name extends string>(
  types: readonly (readonly [type: string, counts: Readonly<Record<Name, number>>])[],
  columns: readonly Name[],
): string[] {
  const heading = ['type', ...columns.map((name) => name.replace(/[A-Z]/g, ' $&').toLowerCase())];
  const rows = types.map(([type, counts]) => [type, ...columns.map((name) => formatCount(counts[name]))]);
  return rows.length > 0 ? formatTable([heading, ...rows]) : [];
}

/** Control characters in a user's text are shown, not sent to the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

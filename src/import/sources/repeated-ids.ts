// In Gremlin CSV, rows with one `~id` are one vertex, and a `(set)` property collects their values.
import { getColumn, numberAt, type SourceBatch } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { openSource, type Source } from '../../formats/index.js';
import { KeyIndex } from '../../index/index.js';
import { type Context, force, formatBytes } from '../../runtime/index.js';
import { MemoryStore } from '../../store/index.js';
import { encodeText, textAt } from '../../text/index.js';
import type { Heading } from './header.js';
import { sourceName } from './names.js';

/** Rows held as strings and sets take about this many times their bytes in the file. */
const EXPANSION = 40;
const UNESCAPED_SEPARATOR = /(?<!\\);/;

interface MergedVertex {
  readonly line: number;
  /** The distinct values of each column. */
  readonly cells: Set<string>[];
}

/** A copy of the table in memory with one row for each id, or nothing if no id is repeated. */
export async function mergeRepeatedIds(
  source: Source,
  headings: readonly Heading[],
  context: Context,
): Promise<Source | undefined> {
  const id = headings.find(({ role }) => role === 'id');
  if (!id || !(await hasRepeats(source, id))) return undefined;
  const bytes = EXPANSION * source.files.reduce((total, { size }) => total + size, 0);
  if (bytes > context.residentLimit) {
    const reason = `rows with one ~id are merged in memory, which takes about ${formatBytes(bytes)} here; write each vertex on one row`;
    throw new GraphArError('LIMIT_EXCEEDED', reason, { file: sourceName(source) });
  }
  const vertices = await collectVertices(source, headings, id);
  const becomesList = headings.map(
    (heading) => !isJoined(heading) && vertices.some(({ cells }) => cells[heading.at].size > 1),
  );
  const lines = [headings.map(({ text, at }) => quoted(becomesList[at] ? `${text}[]` : text)).join(',')];
  // Each vertex keeps the line of its first row, for later messages.
  let nextLine = 2;
  for (const { line, cells } of vertices) {
    const fields = cells.map((values, at) => {
      const items = [...values].map((value) => (becomesList[at] ? value.replaceAll(';', '\\;') : value));
      return items.length === 0 ? '' : quoted(items.join(';'));
    });
    const text = '\n'.repeat(Math.max(0, line - nextLine)) + fields.join(',');
    lines.push(text);
    nextLine += text.split('\n').length;
  }
  const [store, location] = [new MemoryStore(), sourceName(source)];
  await store.write(location, encodeText(lines.join('\n')));
  const { decimalComma, thousands, dateFormat } = source.dialect;
  const dialect = {
    delimiter: ',',
    header: true,
    skipLines: 0,
    nullValues: [],
    decimalComma,
    thousands,
    dateFormat,
  };
  return openSource([location], { ...dialect, inputFormat: 'csv' }, context, store);
}

async function hasRepeats(source: Source, id: Heading): Promise<boolean> {
  const index = new KeyIndex('string');
  let count = 0;
  for await (const batch of textBatches(source, [id])) {
    count += index.add(getColumn(batch, `#${id.at}`)).filter((code) => code >= 0).length;
    if (index.size < count) return true;
  }
  return false;
}

async function collectVertices(
  source: Source,
  headings: readonly Heading[],
  id: Heading,
): Promise<MergedVertex[]> {
  const vertices = new Map<string | symbol, MergedVertex>();
  for await (const batch of textBatches(source, headings)) {
    const [bad] = batch.badRows ?? [];
    if (bad) throw new GraphArError(bad.code, bad.reason, bad);
    const columns = headings.map(({ at }) => getColumn(batch, `#${at}`));
    for (let row = 0; row < batch.length; row++) {
      const line = numberAt(batch.lines, row) ?? 0;
      const key = textAt(columns[id.at], row) ?? Symbol('no id');
      const vertex = vertices.get(key) ?? { line, cells: headings.map(() => new Set<string>()) };
      vertices.set(key, vertex);
      for (const heading of headings) {
        const [value, values] = [textAt(columns[heading.at], row), vertex.cells[heading.at]];
        if (value === null || (value === '' && (values.size > 0 || heading.type !== 'string'))) continue;
        for (const item of isJoined(heading) ? value.split(UNESCAPED_SEPARATOR) : [value]) values.add(item);
        if (values.size < 2 || isJoined(heading) || (heading.type && heading.cardinality !== 'single'))
          continue;
        const reason = `the row on line ${vertex.line} gives this ~id another value, and the property is no (set)`;
        throw new GraphArError('DUPLICATE_KEY', reason, {
          file: batch.file,
          line,
          column: heading.text,
          value,
        });
      }
    }
  }
  return [...vertices.values()];
}

async function* textBatches(source: Source, headings: readonly Heading[]): AsyncGenerator<SourceBatch> {
  const columns = headings.map(({ at }) => ({ at, name: `#${at}`, type: 'string', stated: true }) as const);
  for await (const piece of source.read(columns).pieces()) yield await force(piece);
}

/** Whether a cell has `;` between its values. */
function isJoined({ role, type }: Heading): boolean {
  return role === 'label' || type?.startsWith('list<') === true;
}

function quoted(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

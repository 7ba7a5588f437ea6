import { UNKNOWN_KEY } from '../../codec/index.js';
import type { ErrorPlace, GraphArError } from '../../errors.js';
import { type SourceColumn, type SourceOptions, type TextSource, wrongGuess } from '../../formats/index.js';
import { type CellSpelling, createBuilder, encodeText, NOT_UTF8 } from '../../text/index.js';
import type { Cluster } from '../job/cluster.js';
import { invalid, misfit } from '../job/row-checker.js';
import type { Check, SparkTable, SqlRows } from '../job/rows.js';
import { parseText } from '../values/parse.js';
import { rowAt } from './file-scan.js';
import type { Syntax } from './syntax.js';
import { TextFiles } from './text-files.js';

/** Delimited text or JSON Lines. */
export async function textTable(
  cluster: Cluster,
  local: TextSource,
  options: SourceOptions,
): Promise<SparkTable> {
  const files = await TextFiles.open(cluster, local, options);
  const source = await files.source();
  const read = async (columns: readonly SourceColumn[]): Promise<SqlRows> => {
    const groups = await files.groups();
    // Starting a local read gives the warnings about columns that look misread.
    for await (const _ of source.read(columns).pieces()) break;
    const syntaxes = groups.map((group) => group.syntax(source.header));
    const selects = groups.map((group, at) => selectValues(group.records, syntaxes[at], columns));
    const checks: Check[] = [
      {
        when: 'in_flaw IS NOT NULL',
        value: 'in_flaw',
        fault: ({ value = '', ...place }) => invalid(value)(place),
      },
      {
        when: 'in_unknown IS NOT NULL',
        value: 'in_unknown',
        fault: ({ value, ...place }) => wrongGuess(UNKNOWN_KEY, { ...place, column: value }),
      },
      ...columns.flatMap((column, at) =>
        column.type === 'string' ? [] : [fitCheck(source, column, at, syntaxes[0])],
      ),
    ];
    return {
      select: selects.join('\nUNION ALL\n'),
      columns: new Map(columns.map(({ name, type }, at) => [name, { value: `in_${at}`, type }])),
      checks,
      isShuffled: groups.some(({ isShuffled }) => isShuffled),
      place: (position) => {
        const { file, row } = rowAt(source.files, position);
        return { file, line: row + 1 };
      },
    };
  };
  return { source, local, read };
}

function selectValues(records: string, syntax: Syntax, columns: readonly SourceColumn[]): string {
  const cells = columns.map(({ at }, i) => `, ${syntax.cell(at)} AS in_cell${i}`);
  const texts = columns.map(({ type }, i) => `, ${syntax.text(`in_cell${i}`, type)} AS in_text${i}`);
  const values = columns.map((column, i) => {
    const value = parseText(`in_text${i}`, column.type, spellingOf(column, syntax));
    const isString =
      column.inferred && column.type !== 'string' ? syntax.isString(`in_cell${i}`, column.type) : 'false';
    return `, in_text${i}, ${isString === 'false' ? value : `CASE WHEN NOT ${isString} THEN ${value} END`} AS in_${i}`;
  });
  const flaw = `CASE WHEN NOT is_valid_utf8(in_record) THEN '${NOT_UTF8}' ELSE ${syntax.flaw} END AS in_flaw`;
  const unknown = `${syntax.unknownColumn ?? 'CAST(NULL AS STRING)'} AS in_unknown`;
  const steps = [
    `*, ${syntax.cells}`,
    `piece, position, ${flaw}, ${unknown}${cells.join('')}`,
    `*${texts.join('')}`,
    `piece, position, in_flaw, in_unknown${values.join('')}`,
  ];
  return steps.reduce((from, step) => `SELECT ${step}\nFROM (${from})`, records);
}

function fitCheck(source: TextSource, column: SourceColumn, at: number, syntax: Syntax): Check {
  const fault = (place: ErrorPlace): GraphArError => {
    const bytes = encodeText(place.value ?? '');
    const reason = createBuilder(column.type, 1, spellingOf(column, syntax)).set(0, bytes, 0, bytes.length);
    if (column.inferred && !source.hasSeenAll) return wrongGuess(reason ?? `not ${column.type}`, place);
    return misfit(reason, column.type, place);
  };
  return {
    when: `in_${at} IS NULL AND in_text${at} IS NOT NULL`,
    column: source.header[column.at],
    value: `in_text${at}`,
    fault,
  };
}

function spellingOf({ inferred, listSeparator }: SourceColumn, { notation }: Syntax): CellSpelling {
  return {
    strictness: inferred ? 'exact' : 'stated',
    decimalComma: notation.decimalComma,
    listSeparator: listSeparator ?? notation.listSeparator,
  };
}

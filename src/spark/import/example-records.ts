import { literal } from '../../sql/index.js';
import type { Cluster, Step } from '../job/cluster.js';
import { JSON_STRING, matches, parseText } from '../values/parse.js';
import type { TextGroup } from './syntax.js';

/**
 * Finds the first record for each sort of value in each column. Inference gives all values of one sort the same
 * type, so these few records lead to the same types as all records would.
 */
export async function exampleRecords(
  cluster: Cluster,
  step: Step,
  group: TextGroup,
): Promise<{ position: bigint; record: string }[]> {
  const syntax = group.syntax([]);
  const kindOf = (text: string) => scalarKind(text, syntax.notation.decimalComma);
  const cells = `SELECT *, posexplode(in_cells) AS (index, cell) FROM (SELECT *, ${syntax.cells} FROM (${group.records})) WHERE (${syntax.flaw}) IS NULL`;
  const texts = `SELECT position, in_record, ${syntax.columnOf('index')} AS name, ${syntax.isString('cell', 'bool')} AS quoted, ${syntax.text('cell', 'bool')} AS text FROM (${cells})`;
  const items = `regexp_extract_all(substring(text, 2), ${literal(String.raw`${JSON_STRING}|[^\s,\]]+`)}, 0)`;
  const itemKind = `CASE WHEN item = 'null' THEN item ELSE startswith(item, '"') || ${kindOf(`btrim(item, '"')`)} END`;
  const listKind = `'[' || array_join(array_sort(array_distinct(transform(${items}, item -> ${itemKind}))), ' ')`;
  const kind = `CASE WHEN text IS NULL THEN NULL WHEN startswith(text, '[') THEN ${listKind} ELSE ${kindOf('text')} END`;
  return cluster.ask(
    step,
    `SELECT DISTINCT first.position, first.in_record AS record FROM (SELECT min(struct(position, in_record)) AS first FROM (${texts}) GROUP BY name, quoted, ${kind}) ORDER BY position`,
  );
}

function scalarKind(text: string, decimalComma?: boolean): string {
  const parsed = (type: Parameters<typeof parseText>[1]) =>
    parseText(text, type, { strictness: 'exact', decimalComma });
  const types = (['double', 'bool', 'date', 'timestamp'] as const).map(
    (type) => `WHEN ${parsed(type)} IS NOT NULL THEN '${type}'`,
  );
  const decimal = String.raw`-?(0|[1-9]\d*)?[${decimalComma ? ',' : '.'}]\d+([eE][-+]?\d+)?`;
  return [
    `CASE WHEN ${parsed('int64')} BETWEEN -${Number.MAX_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER} THEN 'int53'`,
    `WHEN ${parsed('int64')} IS NOT NULL THEN 'int64'`,
    `WHEN ${matches(text, 'nan|-?[Ii]nf')} THEN 'infinite'`,
    ...types,
    // Long decimals and times of day each get an example, so that the local rules decide whether they are text.
    `WHEN ${matches(text, decimal)} THEN 'decimal'`,
    `WHEN ${matches(text, String.raw`([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{1,3}0*)?`)} THEN 'time' ELSE 'string' END`,
  ].join(' ');
}

// Decides which column of a plain table is the key. Its name counts first, and the edges' ends check it.
import { GraphArError, quote } from '../../errors.js';
import type { Heading } from '../sources/header.js';
import type { InputTable, SampledColumn } from '../sources/input-table.js';
import { DEFAULT_KEY, matchName } from '../sources/names.js';
import type { ColumnSample } from '../sources/sample.js';
import { namesKey, namesRowNumber } from './column-names.js';
import { decideEnds, inOrderOfTypes } from './decide-ends.js';
import type { Planning } from './planning.js';
import { statedEnds } from './stated-ends.js';

export interface DecidedKey {
  readonly key?: Heading;
  /** Why this is the key, unless that is plain to see. */
  readonly reason?: string;
}

/** The sampled values of one end of an edge table, without those that other vertex tables have. */
interface WantedKeys {
  readonly values: readonly string[];
  readonly isInteger: boolean;
}

export async function decideKey(table: InputTable, type: string, planning: Planning): Promise<DecidedKey> {
  const [first] = table.candidates;
  const called = table.candidates.find(({ name }) => name === table.find(DEFAULT_KEY)?.name);
  if (called === first) return { key: first };
  if (!called && planning.edgeTables.length === 0) return { key: first, reason: 'the first column' };

  const columns = await table.sampleForKeys(called ? [called] : []);
  const [leading, id] = [first, called].map((wanted) => columns.find(({ heading }) => heading === wanted));
  const ends = await wantedKeys(table, type, planning);
  const wanted = new Set(ends.flatMap(({ values }) => values));
  const found = ({ sample }: SampledColumn) => sample.count(wanted);
  if (leading?.sample.isUnique && id && !id.sample.isComplete && found(leading) + found(id) === 0) {
    // The ends lie past the sampled rows, so only their kind can speak for `id`.
    const suits = ({ sample }: SampledColumn) => ends.some(({ isInteger }) => isInteger === sample.isInteger);
    if (suits(leading) && leading.heading !== table.rowNames) {
      if (suits(id)) warnOfRival(table, leading, id, planning);
      return { key: leading.heading, reason: 'the first column, which is of the kind of the ends' };
    }
  }
  const likely = likelyKey(leading as SampledColumn, id, found);
  const { key } = likely;

  // The rivals are the unique columns that hold the most ends, unless they only repeat the likely key.
  const held = ({ sample }: SampledColumn) => ends.filter((end) => holdsEnd(sample, end)).length;
  const unique = columns.filter(
    ({ sample }) => sample.isUnique && String(sample.cells) !== String(key.sample.cells),
  );
  const most = Math.max(1, held(key), ...unique.map(held));
  const rivals = unique.filter((column) => held(column) === most);
  const rowNumbers = rivals.find(({ heading }) => heading === table.rowNames || namesRowNumber(heading));
  if (held(key) === most) {
    if (rowNumbers && !identifies(key)) throw ambiguousKey(table, [key, rowNumbers]);
    checkTie(table, key, rivals, leading as SampledColumn, planning);
    return { key: key.heading, reason: `${likely.reason}, and the ends match it` };
  }
  const isRuledOut =
    key.sample.isComplete || ends.every(({ isInteger }) => isInteger !== key.sample.isInteger);
  const mayLackEnds = (planning.sources.options.onMissingEndpoint ?? 'error') !== 'error' && found(key) > 0;
  const isWrong = isRuledOut && !mayLackEnds && (await areOthersKnown(table, planning));
  if (isWrong && rivals.length === 0) checkNotRowNumbers(table, key, wanted, planning);
  if (!isWrong || rivals.length === 0) return { key: key.heading, reason: likely.reason };

  const named = rivals.filter((rival) => rival !== rowNumbers && identifies(rival));
  const choices = named.length > 0 ? named : distinctColumns(rivals);
  // If the ends match the likely key in part, some vertices may just be missing.
  const isDoubtful = found(key) > 0 && (namesKey(key.heading) || (named.length === 0 && !rowNumbers));
  if (isDoubtful || choices.length > 1) throw ambiguousKey(table, isDoubtful ? [...choices, key] : choices);
  return { key: choices[0].heading, reason: `the ends match it better than ${quote(key.heading.name)}` };
}

/** Two columns that number the vertices differently match the same ends, and each gives another graph. */
function checkTie(
  table: InputTable,
  key: SampledColumn,
  rivals: readonly SampledColumn[],
  first: SampledColumn,
  planning: Planning,
): void {
  const isNamed = ({ heading }: SampledColumn) => namesKey(heading) && !namesRowNumber(heading);
  const rival = rivals.find((one) => (key === first ? isNamed(one) && !isNamed(key) : one === first));
  if (!rival) return;
  if (isNamed(key) && isNamed(rival)) throw ambiguousKey(table, [key, rival]);
  warnOfRival(table, key, rival, planning);
}

function warnOfRival(
  table: InputTable,
  key: SampledColumn,
  rival: SampledColumn,
  { sources }: Planning,
): void {
  const [taken, other] = [key, rival].map(({ heading }) => heading.name);
  sources.context.warn(
    `${table.file}: the key is ${quote(taken)}, but the ends of the edges fit ${quote(other)} as well; ` +
      `if they mean that, pass --key ${other}`,
  );
}

/** pandas leaves an index that counts the rows out of a Parquet file, even if it has a name. */
function checkNotRowNumbers(
  table: InputTable,
  key: SampledColumn,
  wanted: ReadonlySet<string>,
  { sources }: Planning,
): void {
  const isRow = (value: string) => /^\d+$/.test(value) && Number(value) < key.sample.cells.length;
  const { onBadRow, onMissingEndpoint = 'error' } = sources.options;
  const goesOn = onBadRow !== undefined || onMissingEndpoint !== 'error';
  if (goesOn || namesKey(key.heading) || wanted.size === 0 || ![...wanted].every(isRow)) return;
  const reason =
    'no column holds the ends of the edges, which look like the numbers of its rows; ' +
    'save those as a column (in pandas, index=True), or name the key with --key';
  throw new GraphArError('AMBIGUOUS_INPUT', reason, { file: table.file });
}

/** Of columns with equal values, the last one, since row numbers come first. */
function distinctColumns(columns: readonly SampledColumn[]): SampledColumn[] {
  return [...new Map(columns.map((column) => [String(column.sample.cells), column])).values()];
}

/** The column that is called `id`, unless the first one is unique where it is not, or the ends match that better. */
function likelyKey(
  first: SampledColumn,
  id: SampledColumn | undefined,
  found: (column: SampledColumn) => number,
): { key: SampledColumn; reason: string } {
  if (!id) return { key: first, reason: 'the first column' };
  // Of a long table only the first rows are known, so there a few more matches prove nothing.
  const margin = id.sample.isComplete ? 1 : 10;
  const isFirstBetter = found(first) > margin * found(id) && (first.sample.isUnique || found(id) === 0);
  if (isFirstBetter)
    return { key: first, reason: `the first column, which fits better than ${quote(id.heading.name)}` };
  if (first.sample.isUnique && !id.sample.isUnique && found(first) >= found(id))
    return { key: first, reason: `the first column, since ${quote(id.heading.name)} is not unique` };
  return { key: id, reason: 'by its name' };
}

function identifies({ heading }: SampledColumn): boolean {
  return namesKey(heading) || /^(name|code)$/i.test(heading.name);
}

function holdsEnd(sample: ColumnSample, { values }: WantedKeys): boolean {
  return sample.count(values) >= (sample.isComplete ? values.length : 1);
}

async function wantedKeys(table: InputTable, type: string, planning: Planning): Promise<WantedKeys[]> {
  const taken = await otherKeys(table, planning);
  const wanted: WantedKeys[] = [];
  for (const { file, table: edges } of planning.edgeTables) {
    const types = [file.srcType, file.dstType];
    const mayBeOwn = (_: Heading, side: number) => matchName(types[side] ?? type, [type]);
    const ends =
      statedEnds(edges, file, planning) ?? inOrderOfTypes({ ends: await likelyEnds(edges) }, types).ends;
    for (const { sample } of await edges.sample(ends.filter(mayBeOwn))) {
      const isStated = types.every(Boolean);
      const values = [...sample.values].filter(
        (one) => isStated || !taken.some(({ values }) => values.has(one)),
      );
      if (values.length > 0) wanted.push({ values, isInteger: sample.isInteger });
    }
  }
  return wanted;
}

/** The ends as far as the edge table alone shows them. The keys may settle a conflict later. */
async function likelyEnds(table: InputTable): Promise<readonly Heading[]> {
  try {
    return (await decideEnds(table)).ends;
  } catch (error) {
    if (error instanceof GraphArError && error.code === 'AMBIGUOUS_INPUT') return table.plain.slice(0, 2);
    throw error;
  }
}

/** The columns that are likely the keys of the other vertex tables. */
async function otherKeys(table: InputTable, { vertexTables, overrides }: Planning): Promise<ColumnSample[]> {
  const samples: ColumnSample[] = [];
  for (const { table: other, file } of vertexTables.filter((one) => one.table !== table)) {
    const stated = overrides.keys.peek(file.type ?? other.name);
    const key = other.role('id') ?? other.find(stated ?? DEFAULT_KEY);
    const likely = [key, stated === undefined ? other.plain[0] : undefined].flatMap((one) => one ?? []);
    for (const { heading, sample } of await other.sample(likely))
      if (heading === (key ?? other.plain[0]) || sample.isUnique) samples.push(sample);
  }
  return samples;
}

/** Whether an end that no sample of the other vertices has must be of this table. */
async function areOthersKnown(table: InputTable, planning: Planning): Promise<boolean> {
  return !planning.archive && (await otherKeys(table, planning)).every(({ isComplete }) => isComplete);
}

function ambiguousKey({ file }: InputTable, columns: readonly SampledColumn[]): GraphArError {
  const names = columns.map(({ heading }) => heading.name);
  const reason = `the ends of the edges match ${names.map(quote).join(' and ')}; say which is the key, as in --key ${names[0]}`;
  return new GraphArError('AMBIGUOUS_INPUT', reason, { file });
}

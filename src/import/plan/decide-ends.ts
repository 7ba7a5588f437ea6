// Decides which two columns of a plain table are the ends. Names count first, and the first rows check them.
import { GraphArError, quote } from '../../errors.js';
import { findNamedEnds, wordsOfName } from '../../info/index.js';
import { type Heading, headingNames } from '../sources/header.js';
import type { InputTable, SampledColumn } from '../sources/input-table.js';
import type { ColumnSample } from '../sources/sample.js';
import { areTwins, namesEdgeProperty, namesKey, namesRelation, stemOf } from './column-names.js';

export interface DecidedEnds {
  readonly ends: readonly Heading[];
  /** Why these are the ends, unless that is plain to see. */
  readonly reason?: string;
}

/** Two columns, and what speaks for them. */
interface Reading {
  readonly pair: readonly SampledColumn[];
  readonly reason: string;
  /** Another reading that is as likely. */
  readonly rival?: Reading;
}

interface NamedPair extends Reading {
  readonly mayBePeriod: boolean;
  /** The names say nothing else, as `source` and `toId` do and `start_page` does not. */
  readonly isBare: boolean;
}

const BY_NAME = 'by their names';
const BY_POSITION = 'the first two columns';
const DATE_OR_TIME =
  /^(\d{1,4}[-/]\d\d?([-/ T]|$)|\d\d?\/\d{4}$|\d\d\.\d\d\.\d{4}|\d\d?:\d\d(:\d\d)?\b(?!:))/;
const YEAR_OR_UNIX_TIME = /^(1[89]\d\d|20\d\d|9999|(19|20)\d{6}|1\d{9}(\d{3})?)$/;

/** `sampleKeys` gives the keys of the vertices that the ends must match, if there are such.
 * `givesVertices` is whether the table is a vertex table too. */
export async function decideEnds(
  table: InputTable,
  sampleKeys: () => Promise<readonly ColumnSample[]> = async () => [],
  givesVertices = false,
): Promise<DecidedEnds> {
  const { candidates: plain, rowNames } = table;
  if (plain.length < 2) return { ends: plain };
  const named = findNamedEnds(headingNames(plain)).map(({ src, dst, mayBePeriod }) => {
    const ends = [src, dst].map((name) => plain[headingNames(plain).indexOf(name)]);
    return { ends, mayBePeriod, isBare: ends.every((end) => stemOf(end).length === 1) };
  });
  // The usual tables need no sample.
  if (named.length === 1 && named[0].ends.every(({ at }) => at <= plain[1].at))
    return { ends: named[0].ends, reason: named[0].ends[0] === plain[0] ? undefined : BY_NAME };
  if (plain.length === 2 && !rowNames) return { ends: plain, reason: 'the only two columns' };

  const all = await table.sampleForKeys(named.flatMap(({ ends }) => ends));
  refuseMatrix(table, all);
  const columns = all.filter(({ heading }) => heading !== rowNames);
  const pairs = named.map(({ ends, ...rest }) => {
    const pair = ends.flatMap((end) => columns.filter(({ heading }) => heading === end));
    return { ...rest, pair, reason: BY_NAME };
  });
  const evidence = new EndEvidence(table, columns, all, await sampleKeys());
  const { pair, reason, rival } = evidence.byName(pairs) ?? evidence.byValues(givesVertices);
  if (!rival) return { ends: pair.map(({ heading }) => heading), reason };
  const [one, other] = [pair, rival.pair].map((ends) => ends.map(({ heading }) => heading.name));
  const message =
    `the ends may be ${one.map(quote).join(' and ')} (${reason}), or ${other.map(quote).join(' and ')} ` +
    `(${rival.reason}); say which, as in --endpoints ${one.join(',')}`;
  throw new GraphArError('AMBIGUOUS_INPUT', message, { file: table.file });
}

/** A join table may have `city_id` before `person_id`, although its edges go from person to city. */
export function inOrderOfTypes(decided: DecidedEnds, types: readonly (string | undefined)[]): DecidedEnds {
  const [src, dst] = types.map((type) => String(wordsOfName(type ?? '')));
  const [first, second] = decided.ends.map((end) => String(stemOf(end)));
  const isReversed = src !== '' && dst !== '' && src !== dst && first === dst && second === src;
  return isReversed
    ? { ends: decided.ends.toReversed(), reason: 'they are named after their types' }
    : decided;
}

/** An adjacency matrix has a column for each row: under the rows' names, or without names and of 0 and 1. */
function refuseMatrix({ source, hasNames, file }: InputTable, columns: readonly SampledColumn[]): void {
  const rowNames = columns.at(0)?.sample.cells ?? [];
  const isMatrix = hasNames
    ? rowNames.length > 1 && String(rowNames) === String(source.header.slice(1))
    : rowNames.length === source.header.length &&
      columns.every(({ sample }) => sample.every((value) => value === '0' || value === '1'));
  if (!isMatrix || columns.length === 0) return;
  const reason =
    'this looks like an adjacency matrix, which cannot be read; save it with one edge on each line, ' +
    'or pass --endpoints if it is a table of edges';
  throw new GraphArError('UNSUPPORTED', reason, { file });
}

class EndEvidence {
  readonly #leading: Reading;

  constructor(
    private readonly table: InputTable,
    private readonly columns: readonly SampledColumn[],
    /** The same columns, and that of the row names. */
    private readonly all: readonly SampledColumn[],
    private readonly keys: readonly ColumnSample[],
  ) {
    this.#leading = { pair: columns.slice(0, 2), reason: BY_POSITION };
  }

  /** The best of the pairs that are named as ends, unless the first two columns are more likely. */
  byName(pairs: readonly NamedPair[]): Reading | undefined {
    const leading = this.#leading;
    const possible = pairs.filter(
      (one) => !isPeriod(one) && (one.isBare || one.pair.every(({ sample }) => sample.suitsKey)),
    );
    const matching = possible.filter(({ pair }) => !pair.some((end) => this.#lacksKeys(end)));
    const among = ({ pair }: Reading) => pair.filter((end) => leading.pair.includes(end)).length;
    const ranked = matching.length > 0 ? matching : possible;
    const best =
      ranked.find((one) => among(one) === 2) ?? ranked.find(({ isBare }) => isBare) ?? ranked.at(0);
    const isRivalled = !this.table.isUnordered && leading.pair.every(suitsEnd) && !this.#startsWithEdgeId();
    if (!best || among(best) === 2 || !isRivalled) return best;

    const [bestFits, leadingFits] = [best, leading].map(({ pair }) =>
      pair.every((end) => this.#areKeys(end)),
    );
    if (bestFits && !leadingFits) return { ...best, reason: 'by their names, and they hold the keys' };
    if (leadingFits && matching.length === 0) return undefined;
    if (among(best) === 1) {
      // In `drug,target,source` the source is where the fact was found.
      const seemsCategory = best.pair.some(({ sample }) => 4 * sample.values.size <= sample.cells.length);
      const isDoubtful = !overlap(best) && (overlapInText(leading) || (seemsCategory && isBackward(best)));
      return isDoubtful ? { ...best, rival: leading } : best;
    }
    const seemsEnds = overlapInText(leading) || areNamedAlike(leading);
    // Of three signs, two speak for the first columns: that they seem ends, a longer name, and a range.
    if ([seemsEnds, !best.isBare, isRange(best)].filter(Boolean).length > 1) return undefined;
    return seemsEnds || !best.isBare || isRange(best) ? { ...best, rival: leading } : best;
  }

  /** The first two columns, unless their names or values show that one of them is something else. */
  byValues(givesVertices: boolean): Reading {
    const leading = this.#leading;
    const [first, second, third] = this.columns;
    if (overlapInText(leading) || leading.pair.every((end) => this.#areKeys(end) && !end.sample.isInteger))
      return leading;
    if (givesVertices) return leading;
    const holding = this.columns.filter((column) => this.#areKeys(column) && suitsEnd(column));
    if (holding.length === 2 && leading.pair.some((end) => this.#lacksKeys(end))) {
      const reading = { pair: holding, reason: 'the two columns that hold the keys' };
      // Small numbers, such as ratings, match numbered vertices by chance.
      const isSure = areNamedAlike(reading) || !holding.some(({ sample }) => sample.isInteger);
      return isSure ? reading : { ...reading, rival: leading };
    }
    const twins = this.#twins();
    if (twins) return twins;
    if (third && namesRelation(second.heading) && suitsEnd(third))
      return { pair: [first, third], reason: `${quote(second.heading.name)} between them is the relation` };
    if (!leading.pair.every(suitsEnd)) return this.#afterProperty();
    return (third && (this.#afterEdgeId() ?? this.#aroundRelation() ?? this.#afterCategory())) ?? leading;
  }

  /** Two later columns such as `u` and `v`, or `user1` and `user2`, but not `phone1` and `phone2`. */
  #twins(): Reading | undefined {
    const suited = this.columns.filter(suitsEnd);
    const readings = suited.flatMap((one, at) =>
      suited
        .slice(at + 1)
        .filter((other) => areTwins(one.heading, other.heading))
        .map((other) => ({ pair: [one, other], reason: 'their names are a pair' })),
    );
    if (areNamedAlike(this.#leading) && !this.#startsWithEdgeId()) return undefined;
    return readings.find((reading) => {
      const [one] = reading.pair;
      const isNear = this.#leading.pair.includes(one);
      return (
        /^(u|(node|vertex|id)\W?_?1)$/i.test(one.heading.name) || (isNear ? overlap : overlapInText)(reading)
      );
    });
  }

  /** The first column may sort the edges into kinds. */
  #afterCategory(): Reading | undefined {
    const reading = { pair: this.columns.slice(1, 3), reason: 'they have values in common' };
    return overlapInText(reading) && reading.pair.every(suitsEnd)
      ? { ...reading, rival: this.#leading }
      : undefined;
  }

  /** One of the first two columns is a weight, a date or the like. */
  #afterProperty(): Reading {
    const suited = this.columns.filter(suitsEnd);
    const pair = (suited.length < 2 ? this.all.filter(suitsEnd) : suited).slice(0, 2);
    if (pair.length < 2) return this.#leading;
    const reading = { pair, reason: 'the first two columns that look like keys' };
    const isSure = suited.length > 1 && (overlap(reading) || areNamedAlike(reading));
    return isSure ? reading : { ...reading, rival: this.#leading };
  }

  /** The first column may be the edge's own id, or that of a vertex as in `id,parent`. */
  #afterEdgeId(): Reading | undefined {
    const [first, ...rest] = this.columns;
    const reading = { pair: rest.slice(0, 2), reason: `${quote(first.heading.name)} is the edge's own id` };
    if (!isUniqueId(first) || !reading.pair.every(suitsEnd)) return undefined;
    const isApart = reading.pair.every(({ sample }) => !sample.overlaps(first.sample));
    if (areTwins(rest[0].heading, rest[1].heading) || (isApart && overlap(reading))) return reading;
    if (!areNamedAlike(reading)) return undefined;
    const isDoubtful = this.#areKeys(first) || /parent|manager/i.test(rest[0].heading.name);
    return isDoubtful ? { ...reading, rival: this.#leading } : reading;
  }

  /** Triples have a few words in the middle, which neither of the other columns has. */
  #aroundRelation(): Reading | undefined {
    const [first, middle, third] = this.columns;
    const reading = { pair: [first, third], reason: 'the column between them looks like a relation' };
    const { sample } = middle;
    const isFew = sample.values.size <= Math.min(first.sample.values.size, third.sample.values.size);
    const isApart = !sample.isInteger && reading.pair.every((end) => !end.sample.overlaps(sample));
    if (!isFew || !isApart || !suitsEnd(third) || this.#areKeys(middle)) return undefined;
    if (overlapInText(reading)) return this.table.hasNames ? { ...reading, rival: this.#leading } : reading;
    const isFewest = reading.pair.every((end) => sample.values.size < end.sample.values.size);
    const isAlike = overlap(reading) || (!this.table.hasNames && !third.sample.isInteger);
    return isFewest && isAlike ? { ...reading, rival: this.#leading } : undefined;
  }

  #startsWithEdgeId(): boolean {
    const [first, second] = this.columns;
    return isUniqueId(first) && !(namesKey(second.heading) && overlap(this.#leading));
  }

  /** Whether every sampled value is known to be a key. */
  #areKeys({ sample }: SampledColumn): boolean {
    return sample.every((value) => this.keys.some(({ values }) => values.has(value)));
  }

  /** Whether no sampled value can be a key. Of many vertices only the first are known, but their kind shows. */
  #lacksKeys({ sample }: SampledColumn): boolean {
    const excludes = (keys: ColumnSample) =>
      !keys.overlaps(sample) && (keys.isComplete || keys.isInteger !== sample.isInteger);
    return this.keys.length > 0 && this.keys.every(excludes);
  }
}

function suitsEnd({ heading, sample }: SampledColumn): boolean {
  return sample.suitsKey && !namesEdgeProperty(heading);
}

function isUniqueId({ heading, sample }: SampledColumn): boolean {
  return /^_?id$/i.test(heading.name) && sample.isUnique;
}

function overlap({ pair: [one, other] }: Reading): boolean {
  return one.sample.overlaps(other.sample);
}

/** Two columns of numbers often share values by chance, and two of text seldom do. */
function overlapInText(reading: Reading): boolean {
  return overlap(reading) && reading.pair.every(({ sample }) => !sample.isInteger);
}

function areNamedAlike({ pair: [one, other] }: Reading): boolean {
  return areTwins(one.heading, other.heading) || (namesKey(one.heading) && namesKey(other.heading));
}

function isBackward({ pair: [src, dst] }: Reading): boolean {
  return dst.heading.at < src.heading.at;
}

/** Whether `from` and `to` are numbers of which the first is never the greater. */
function isRange({ pair: [from, to], mayBePeriod }: NamedPair): boolean {
  const isInOrder = (start: string | null, end: string | null) =>
    !start || !end || Number(start) <= Number(end);
  return mayBePeriod && from.sample.cells.every((cell, row) => isInOrder(cell, to.sample.cells[row]));
}

function isPeriod(named: NamedPair): boolean {
  const { sample } = named.pair[0];
  if (!named.mayBePeriod) return false;
  if (/^(date|time)/.test(sample.type) || sample.every((value) => DATE_OR_TIME.test(value))) return true;
  return isRange(named) && (!sample.suitsKey || sample.every((value) => YEAR_OR_UNIX_TIME.test(value)));
}

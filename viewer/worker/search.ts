import { getColumn } from '../../src/column/batch.js';
import type { Column } from '../../src/column/column.js';
import type { StoredVertices } from '../../src/reader/table/stored-vertices.js';
import { textAt } from '../../src/text/format.js';
import { shorten, sum } from '../format.js';
import type { Archive, Call } from './open.js';
import { findVertex, nameVertices, type Vertex } from './vertices.js';

const MOST_MATCHES = 50;
const EXCERPT_LENGTH = 120;

/** How well a value matches, the best first. Only `same` minds case and accents. */
const GRADES = ['key', 'same', 'whole', 'part'] as const;

export interface Match {
  readonly vertex: Vertex;
  readonly grade: (typeof GRADES)[number];
  readonly property: string;
  /** A long one is cut to the part that matches. */
  readonly value: string;
}

type Found = Omit<Match, 'vertex'> & { readonly type: string; readonly id: number };

interface Question {
  readonly types: readonly string[];
  readonly text: string;
  /** Without it, the texts are not searched if a key matches. */
  readonly isThorough?: boolean;
}

/** The best matches among the keys and the text properties. `only` is the vertex that is clearly meant, if one is. */
export async function search(archive: Archive, { types, text, isThorough }: Question, call: Call) {
  const tables = types.map((type) => archive.graph.stored.vertices(type));
  let found: Found[] = [];
  for (const { info } of tables) {
    const withKey = (key: string) => findVertex(archive, { type: info.type, key }, call);
    // Text that was pasted often has spaces around it.
    const vertex =
      (await withKey(text)) ?? (trimmed(text) === text ? undefined : await withKey(trimmed(text)));
    if (vertex)
      found.push({
        ...vertex,
        grade: 'key',
        property: info.getPrimaryKey() ?? 'internal id',
        value: vertex.key ?? '',
      });
  }
  const searchesTexts = isThorough || found.length === 0;
  const byKey = new Set(found.map(({ type, id }) => `${id} ${type}`));
  let count = found.length;
  const total = sum(await Promise.all(tables.map((table) => table.count())));
  let read = 0;
  for (const table of searchesTexts ? tables : []) {
    for await (const { rows, matches } of searchTexts(table, text, call.signal)) {
      const fresh = matches.filter(({ type, id }) => !byKey.has(`${id} ${type}`));
      count += fresh.length;
      found = [...found, ...fresh].sort(bestFirst).slice(0, MOST_MATCHES);
      read += rows;
      call.onProgress(read / total);
    }
  }
  const matches: Match[] = await Promise.all(
    found.map(async ({ type, id, grade, property, value }) => ({
      vertex: (await nameVertices(archive, type, [id]))[0],
      grade,
      property,
      value: excerpt(value, text),
    })),
  );
  const [best, second] = matches;
  const isClear = best && best.grade !== 'part' && best.grade !== second?.grade;
  return { matches, count, searchesTexts, only: isClear ? best.vertex : undefined };
}

/** The best match of each vertex that has one, a batch at a time. */
async function* searchTexts(table: StoredVertices, text: string, signal: AbortSignal) {
  const { type, properties } = table.info;
  const names = properties
    .filter(({ dataType }) => /^(string|list<string>)$/.test(dataType))
    .map(({ name }) => name);
  if (names.length === 0) return;
  const wanted = folded(trimmed(text));
  let first = 0;
  for await (const batch of table.scan(names, { signal })) {
    const columns = names.map((name) => getColumn(batch, name));
    const matches: Found[] = [];
    for (let row = 0; row < batch.length; row++) {
      let best: Found | undefined;
      for (const [at, column] of columns.entries()) {
        for (const value of textsAt(column, row)) {
          const own = folded(value);
          if (!own.includes(wanted)) continue;
          const grade = value === text ? 'same' : own === wanted ? 'whole' : 'part';
          const match: Found = { type, id: first + row, grade, property: names[at], value };
          if (!best || bestFirst(match, best) < 0) best = match;
        }
      }
      if (best) matches.push(best);
    }
    first += batch.length;
    yield { rows: batch.length, matches };
  }
}

function textsAt(column: Column, row: number): string[] {
  if (column.kind !== 'list') return [textAt(column, row) ?? []].flat();
  const [start, end] = [column.offsets[row], column.offsets[row + 1]];
  return Array.from({ length: end - start }, (_, at) => textsAt(column.items, start + at)).flat();
}

function trimmed(text: string): string {
  return text.trim() || text;
}

/** Without case and accents, so that "zurich" finds Zürich. */
function folded(text: string): string {
  return text
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize()
    .toLowerCase();
}

/** The part of a long value that holds the text. */
function excerpt(value: string, text: string): string {
  const start = folded(value).indexOf(folded(trimmed(text))) - EXCERPT_LENGTH / 3;
  const isWhole = start <= 0 || value.length <= EXCERPT_LENGTH;
  return shorten(isWhole ? value : `…${value.normalize().slice(start).toWellFormed()}`, EXCERPT_LENGTH);
}

function bestFirst(one: Found, other: Found): number {
  return GRADES.indexOf(one.grade) - GRADES.indexOf(other.grade);
}

import { joinedFrom } from '../../convert/index.js';
import { GraphArError, quote } from '../../errors.js';
import type { Source } from '../../formats/index.js';
import { suggest } from '../../runtime/index.js';
import { displayLocation } from '../../store/index.js';

/** The vertex type when neither the user nor a file names one. */
export const DEFAULT_VERTEX_TYPE = 'vertex';
/** The key of vertices whose key column has no name, or that come from edges. */
export const DEFAULT_KEY = 'id';

/** Finds `name` among `names`. Letter case and padding are ignored if that leaves just one match. */
export function matchName(name: string, names: readonly string[]): string | undefined {
  if (names.includes(name)) return name;
  const fold = (text: string) => text.trim().normalize().toLowerCase();
  const alike = names.filter((each) => fold(each) === fold(name));
  return alike.length === 1 ? alike[0] : undefined;
}

/** `name`, with underscores before it until it is not taken. */
export function unusedName(name: string, taken: readonly string[]): string {
  return taken.includes(name) ? unusedName(`_${name}`, taken) : name;
}

/** What a path calls its table: `person` for `person_0_0.csv.gz`, `person_*.csv` and `person/part-0.orc`. */
export function tableName(path: string): string {
  const names = displayLocation(path)
    .split(/[\\/]/)
    .map((part) =>
      part
        .replace(/[*?{[].*/, '')
        .replace(/\.(gz|zst|bz2|zip)$/i, '')
        .replace(/\.[a-z]\w*$/i, '')
        .replace(/(_\d+_\d+|[-_.]header)?[-_.]*$/i, ''),
    );
  return names.findLast((name) => !/^(part([-_]\d.*)?)?$/.test(name)) ?? 'table';
}

/** Messages name a source by its first file. */
export function sourceName({ files, description }: Source): string {
  return files.length > 0 ? displayLocation(files[0].location) : description;
}

export function noColumn(file: string, name: string, names: readonly string[]): GraphArError {
  const parts = joinedFrom(name.replaceAll(',', '+')) ?? [];
  const [known, unknown] = [true, false].map((has) =>
    parts.filter((part) => Boolean(matchName(part, names)) === has),
  );
  const missing = known.length > 0 ? (unknown[0] ?? name) : name;
  const advice =
    known.length > 0 && unknown.length === 0
      ? `a key of several columns is written ${known.join('+')}`
      : suggest(missing, names);
  return new GraphArError('SCHEMA_MISMATCH', `there is no column ${quote(missing)}; ${advice}`, { file });
}

/** The columns that a name like `country+zip` joins, as the header spells them, if it has them all. */
export function matchParts(name: string, names: readonly string[]): string[] | undefined {
  const parts = joinedFrom(name)?.map((part) => matchName(part, names));
  return parts?.every((part) => part !== undefined) ? parts : undefined;
}

export function refuseKeyOnSpark(column: string, isLocal: boolean): void {
  if (!isLocal)
    throw new GraphArError('UNSUPPORTED', 'a key of several columns cannot be imported on Spark', { column });
}

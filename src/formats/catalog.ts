// What the rest of the library knows of the formats. All of it is derived from the table.
import type { Format } from './shared/format.js';
import { FORMATS } from './table.js';

type Listed<Role extends keyof Format> = Extract<(typeof FORMATS)[number], Record<Role, unknown>>[Role];

/** `csv` is text with any delimiter, `jsonl` an object a line, `json` an array of objects, `arrow` IPC. */
export type InputFormat = Listed<'tables'>[number]['name'];

const formats: readonly Format[] = FORMATS;

export const TABLE_FORMATS = formats.flatMap(({ tables = [] }) => tables);
export const INPUT_FORMATS = TABLE_FORMATS.map(({ name }) => name as InputFormat);

/** Whether files of these two table formats can make one table. */
export function areVariants(...names: [string, string]): boolean {
  return formats.some(({ tables }) => names.every((name) => tables?.some((table) => table.name === name)));
}

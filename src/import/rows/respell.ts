// Applies what a typed header says of a column's values, where their text alone would be read otherwise.
import type { Column } from '../../column/index.js';
import { textColumn } from '../../convert/index.js';
import { DAY_MILLIS, textAt } from '../../text/index.js';
import { FIXED_ZONE, type Respelling, zoneFormat } from '../sources/header.js';

const ZONED = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?)(\.\d+)?)?(Z|[+-][\d:]+)?(?:\[([^\]]+)\])?$/;

/** Takes text or lists of text. The writer casts the result, and reports what does not fit. */
export function respell(column: Column, rule: Respelling): Column {
  if (column.kind === 'list') return { ...column, items: respell(column.items, rule) };
  const texts = Array.from({ length: column.length }, (_, row) => textAt(column, row)?.trim());
  const valid = Uint8Array.from(texts, (text) => Number(Boolean(text)));
  return textColumn({ length: column.length, valid }, (row) => respellText(texts[row] as string, rule));
}

function respellText(text: string, { kind, setting }: Respelling): string {
  if (kind === 'boolean') return text === '1' || text === '0' ? 'false' : text;
  if (kind === 'point')
    return /\b(crs|srid)\b/i.test(text) ? text : text.replace(/\s*\}$/, `, crs:'${setting}'}`);
  if (kind === 'datetime') return withOffset(text, setting);
  if (/[Z+[-]/i.test(text)) return text;
  return text + (FIXED_ZONE.test(setting as string) ? setting : `[${setting}]`);
}

/** A value's own offset counts first, then its own zone, and then the header's. */
function withOffset(text: string, headerZone = 'UTC'): string {
  const [, day, clock = '00:00', fraction = '', offset, zone = headerZone] = ZONED.exec(text) ?? [];
  if (day === undefined) return text;
  if (offset || FIXED_ZONE.test(zone)) return `${day}T${clock}${fraction}${offset ?? zone}`;
  const [format, local] = [zoneFormat(zone), Date.parse(`${day}T${clock}Z`)];
  if (!format || Number.isNaN(local)) return text;
  // As in Neo4j, a time that the clocks skip or repeat has the offset from before the change.
  const [before, after] = [-DAY_MILLIS, DAY_MILLIS].map((shift) => offsetAt(format, local + shift));
  const fits = (one: string) => offsetAt(format, local - millisOf(one)) === one;
  return `${day}T${clock}${fraction}${before === after || fits(before) || !fits(after) ? before : after}`;
}

function offsetAt(format: Intl.DateTimeFormat, instant: number): string {
  return /GMT(.+)/.exec(format.format(instant))?.[1] ?? '+00:00';
}

function millisOf(offset: string): number {
  const [hours, minutes, seconds = 0] = offset.slice(1).split(':').map(Number);
  return (offset[0] === '-' ? -1000 : 1000) * ((hours * 60 + minutes) * 60 + seconds);
}

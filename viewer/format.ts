import type { Size } from './worker/overview.js';

const UNITS = ['B', 'KB', 'MB', 'GB', 'TB', 'PB'];

export function formatNumber(value: number, maximumFractionDigits = 0): string {
  return value.toLocaleString('en-US', { maximumFractionDigits });
}

/** A mean of 0.04 must not read as 0. */
export function formatFigure(value: number): string {
  return value < 1 ? value.toLocaleString('en-US', { maximumSignificantDigits: 2 }) : formatNumber(value, 1);
}

export function formatCount(count: number, one: string, many = `${one}s`): string {
  return `${formatNumber(count)} ${count === 1 ? one : many}`;
}

/** A type's count, as a bare number unless its rows are given a name. */
export function formatSize({ count, damage }: Size, one?: string, many?: string): string {
  if (count === null) return damage ? 'damaged' : 'no data';
  return one ? formatCount(count, one, many) : formatNumber(count);
}

/** Keeps a name that is written from right to left from turning round the words and arrows beside it. */
export function isolate(name: string): string {
  return /^[\0-\u058f]*$/.test(name) ? name : `\u2068${name.replace(/[\u2066-\u2069]/g, '\ufffd')}\u2069`;
}

export function quoted(text: string): string {
  return isolate(`"${text}"`);
}

export function formatBytes(bytes: number): string {
  const power = Math.floor(Math.log10(Math.max(1, bytes)) / 3);
  return `${formatNumber(bytes / 1000 ** power, 1)} ${UNITS[power]}`;
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).toWellFormed()}…` : text;
}

export function sum(values: readonly (number | null)[]): number {
  return values.reduce<number>((total, value) => total + (value ?? 0), 0);
}

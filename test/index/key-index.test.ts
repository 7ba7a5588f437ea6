import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { sliceColumn } from '../../src/column/select.js';
import { KeyIndex, keyIndexBytes, MAX_KEYS } from '../../src/index/key-index.js';
import { KEY_TYPES, lookupKeys } from '../../src/index/key-table.js';
import { KeyWindow } from '../../src/index/key-window.js';
import { valuesOfType } from '../support/arbitraries.js';
import { column, valuesOf } from '../support/columns.js';

const range = (length, make = (i) => i) => Array.from({ length }, (_, i) => make(i));
const failure = (code, text) => expect.objectContaining({ code, message: expect.stringMatching(text) });

function hashesOf(keys) {
  const hashes = [];
  for (const run = new KeyWindow(keys); run.next(); ) hashes.push(...run.hashes.subarray(0, run.count));
  return hashes;
}

describe('KeyIndex', () => {
  it.each(['int32', 'int64'])('finds dense %s keys without hashing, and no key outside them', (type) => {
    const starts = fc.constantFrom(0, 1, -20, -(2 ** 31), 2 ** 31 - 40);
    const offsets = fc.shuffledSubarray(range(40), { minLength: 20 });
    fc.assert(
      fc.property(starts, offsets, (start, taken) => {
        const near = [...range(50, (i) => start + i - 5), 2 ** 31 - 1, -(2 ** 31)];
        const far = near.flatMap((key) => [key, key + 2 ** 32, key - 2 ** 32]);
        const asked = type === 'int32' ? near.filter((key) => key === (key | 0)) : far;
        const keysOf = (keys) =>
          column(
            type,
            keys.map((key) => (key === null || type === 'int32' ? key : BigInt(key))),
          );
        const index = new KeyIndex(type);
        index.add(keysOf(taken.map((offset) => start + offset)));
        expect(index.bulkTable().dense).toBeDefined();
        expect([...lookupKeys(index.bulkTable(), keysOf([...asked, null]))]).toEqual([
          ...asked.map((key) => taken.indexOf(key - start)),
          -1,
        ]);

        const outlier = type === 'int32' ? start ^ (2 ** 30) : start + 2 ** 32;
        index.add(keysOf([outlier]));
        expect([...lookupKeys(index.bulkTable(), keysOf([outlier]))]).toEqual([taken.length]);
      }),
      { seed: 16, numRuns: 50 },
    );
  });

  it.each(KEY_TYPES)('numbers and finds %s keys as a Map does', (type) => {
    const batches = fc
      .array(valuesOfType(type), { minLength: 1, maxLength: 150, size: 'max' })
      .chain((pool) =>
        fc.array(fc.array(fc.constantFrom(...pool), { maxLength: 400, size: 'max' }), { maxLength: 3 }),
      );
    fc.assert(
      fc.property(batches, (all) => {
        const index = new KeyIndex(type);
        const model = new Map();
        for (const keys of all) {
          const before = index.table;
          const known = keys.map((key) => model.get(key) ?? -1);
          for (const key of keys) if (key !== null && !model.has(key)) model.set(key, model.size);
          const ids = keys.map((key) => model.get(key) ?? -1);
          expect([...index.add(column(type, keys))]).toEqual(ids);
          expect([...lookupKeys(index.table, column(type, keys))]).toEqual(ids);
          expect([...lookupKeys(before, column(type, keys))]).toEqual(known);
        }
        expect(valuesOf(index.keys())).toEqual([...model.keys()]);
        const [start, end] = [model.size >> 2, model.size >> 1];
        expect(valuesOf(index.keys(start, end))).toEqual([...model.keys()].slice(start, end));
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  it('tells apart int64 keys that one double would hold, and zero from null', () => {
    const keys = [2n ** 63n - 1n, 2n ** 63n - 2n, -(2n ** 63n), 2n ** 53n, 2n ** 53n + 1n, null, 0n, -1n];
    expect([...new KeyIndex('int64').add(column('int64', keys))]).toEqual([0, 1, 2, 3, 4, -1, 5, 6]);
  });

  it('compares strings by their bytes, whatever lies after them', () => {
    const keys = ['', '\0', '\0\0', 'a', 'a\0', '\u00e9', 'e\u0301', 'x'.repeat(5000), 'abcd', 'abcde'];
    const index = new KeyIndex('string');
    expect([...index.add(column('string', keys))]).toEqual(range(keys.length));
    const reversed = column('string', keys.toReversed());
    for (const row of range(keys.length)) {
      expect([...lookupKeys(index.table, sliceColumn(reversed, row, row + 1))]).toEqual([
        keys.length - 1 - row,
      ]);
    }
  });

  it('tells apart strings that share a hash', () => {
    const keys = column(
      'string',
      range(200_000, (i) => `${i}/${i}`),
    );
    expect(new Set(hashesOf(keys)).size).toBeLessThan(keys.length);
    const index = new KeyIndex('string');
    index.add(keys);
    expect(lookupKeys(index.table, keys).every((id, row) => id === row)).toBe(true);
  });

  it.each([
    ['consecutive', 'int32', (i) => i],
    ['strided', 'int64', (i) => i * 65_536],
    ['differing in their top bits', 'int64', (i) => BigInt(i) << 49n],
    ['with equal halves', 'int64', (i) => BigInt(i) * (2n ** 32n + 1n)],
    ['with a long prefix', 'string', (i) => `${'shared/'.repeat(12)}${i}`],
    ['with a long suffix', 'string', (i) => `${i}${'/shared'.repeat(12)}`],
    ['of two swapped words', 'string', (i) => `${1000 + (i >> 7)}${1000 + (i & 127)}`],
  ])('spreads keys %s as chance would', (_, type, make) => {
    const count = 2 ** 14;
    const homes = new Set(hashesOf(column(type, range(count, make))).map((hash) => hash & (count - 1)));
    expect(homes.size / count).toBeCloseTo(1 - 1 / Math.E, 1);
  });

  it('hands a worker its table without a copy', () => {
    const index = new KeyIndex('string');
    index.add(column('string', ['a', 'b']));
    const posted = structuredClone(index.table);
    expect(posted.slots.buffer).toBeInstanceOf(SharedArrayBuffer);
    expect(posted.records.buffer).toBeInstanceOf(SharedArrayBuffer);
    expect([...lookupKeys(posted, column('string', ['b', 'c']))]).toEqual([1, -1]);
  });

  it('works where there is no shared memory', ({ onTestFinished }) => {
    vi.stubGlobal('SharedArrayBuffer', undefined);
    onTestFinished(() => vi.unstubAllGlobals());
    const index = new KeyIndex('int32');
    expect([...index.add(column('int32', [7, 8, 7]))]).toEqual([0, 1, 0]);
    expect(index.table.slots.buffer).toBeInstanceOf(ArrayBuffer);
  });

  it('refuses keys of another type and ids that it lacks', () => {
    const index = new KeyIndex('int64');
    expect(() => index.add(column('int32', [1]))).toThrow(failure('INVALID_ARGUMENT', /int32/));
    expect(() => lookupKeys(index.table, column('double', [1]))).toThrow(
      failure('INVALID_ARGUMENT', /double/),
    );
    expect(() => index.keys(0, 1)).toThrow(failure('INVALID_ARGUMENT', /0 keys/));
  });
});

describe('the memory of a KeyIndex', () => {
  const keysOf = (type, count) =>
    column(
      type,
      range(count, (i) => (type === 'string' ? `${1e8 + i}` : i)),
    );

  it.each(['int64', 'string'])('stays within keyIndexBytes for %s, and needs over a third of it', (type) => {
    for (const count of [100, 768, 769, 1024, 1025, 5000]) {
      const maxBytes = keyIndexBytes(type, count, 9);
      const index = new KeyIndex(type, { maxBytes });
      index.add(keysOf(type, count));
      expect(index.size).toBe(count);
      const tight = new KeyIndex(type, { maxBytes: maxBytes / 3 });
      expect(() => tight.add(keysOf(type, count))).toThrow(failure('LIMIT_EXCEEDED', /at least \d+ bytes/));
      expect(valuesOf(tight.keys())).toEqual(valuesOf(index.keys(0, tight.size)));
    }
  });

  it('does not grow after reserve, or for keys that it knows', () => {
    const index = new KeyIndex('int64');
    index.add(keysOf('int64', 100));
    index.reserve(768);
    const { byteLength } = index;
    index.add(keysOf('int64', 768));
    expect([...index.add(keysOf('int64', 768))]).toEqual(range(768));
    expect(index.byteLength).toBe(byteLength);
  });

  it('refuses at once a count that cannot fit', () => {
    const index = new KeyIndex('int64', { maxBytes: 2 ** 20 });
    expect(() => index.reserve(2 ** 20)).toThrow(failure('LIMIT_EXCEEDED', /1048576 int64 keys.*33 MiB/));
    expect(() => new KeyIndex('string').reserve(MAX_KEYS + 1)).toThrow(
      failure('LIMIT_EXCEEDED', /805306368/),
    );
  });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Folder } from '../../src/store/folder.js';

export const encode = (text) => new TextEncoder().encode(text);

/** Bytes without a short period, so that a misplaced range cannot look right. */
export function pattern(length) {
  const bytes = new Uint8Array(length);
  for (let index = 0; index < length; index++) bytes[index] = Math.imul(index + 1, 0x9e3779b1) >>> 24;
  return bytes;
}

export const sameBytes = (a, b) => Buffer.compare(a, b) === 0;

export const ODD_NAMES = [
  'a b',
  'a+b',
  'a%20b',
  '%2e%2e',
  'a#b',
  'a?b=c&d',
  '<\'&">',
  'é日本🙂',
  '__proto__',
  'a\\b',
  '.a',
];

/** What every writable store must do. `create` gives `{ store, root }`, with nothing under `root`. */
export function testWritableStore(create, oddNames = ODD_NAMES) {
  const check = (name, body) =>
    test(name, async () => {
      const { store, root } = await create();
      await body(store, (path) => `${root}/${path}`, root);
    });

  check('a missing file, a folder and a path through a file are undefined', async (store, at, root) => {
    await store.write(at('folder/file'), encode('x'));
    for (const location of [at('none'), at('folder'), at('folder/file/below'), root]) {
      expect(await store.stat(location)).toBeUndefined();
      expect(await store.read(location)).toBeUndefined();
      expect(await store.read(location, { range: { start: 0, end: 1 } })).toBeUndefined();
      expect(await store.read(location, { range: { start: 0, end: 0 } })).toBeUndefined();
    }
  });

  check('a file that comes in blocks is stored whole, or not at all', async (store, at, root) => {
    const folder = new Folder(root, store);
    // It is more than one part of an upload to S3.
    const content = pattern(17 * 2 ** 20);
    async function* blocks(size, failure?) {
      for (let start = 0; start < size; start += 3_000_000) yield content.subarray(start, start + 3_000_000);
      if (failure) throw failure;
    }
    await folder.writeStream('large', blocks(content.length));
    await folder.writeStream('empty', blocks(0));
    await expect(folder.writeStream('large', blocks(1, new Error('cut off')))).rejects.toThrow('cut off');
    expect(sameBytes(await store.read(at('large')), content)).toBe(true);
    expect(await store.stat(at('empty'))).toMatchObject({ size: 0 });
    expect(await folder.list()).toEqual(['empty', 'large']);
  });

  check('a range is cut to the file, and comes in a buffer of its own', async (store, at) => {
    for (const size of [0, 100]) {
      const content = pattern(size);
      await store.write(at('file'), content);
      expect(await store.read(at('file'))).toEqual(content);
      const ranges = [
        [0, 0],
        [0, 1],
        [7, 7],
        [7, 50],
        [99, 100],
        [99, 2 ** 40],
        [100, 101],
        [500, 600],
      ];
      for (const [start, end] of ranges) {
        const bytes = await store.read(at('file'), { range: { start, end } });
        expect(bytes).toEqual(content.slice(start, end));
        expect(bytes.buffer.byteLength).toBe(bytes.length);
      }
    }
  });

  check('wrong ranges and contents are refused', async (store, at) => {
    const refusal = { code: 'INVALID_ARGUMENT', file: at('file') };
    for (const [start, end] of [
      [-1, 5],
      [5, 4],
      [0.5, 2],
      [0, Number.NaN],
    ])
      await expect(store.read(at('file'), { range: { start, end } })).rejects.toMatchObject(refusal);
    for (const content of ['text', new Uint32Array(2), undefined])
      await expect(store.write(at('file'), content)).rejects.toMatchObject(refusal);
  });

  check('a view is stored without its surroundings, and no bytes are shared', async (store, at) => {
    const whole = Buffer.from('..abc..');
    await store.write(at('file'), whole.subarray(2, 5));
    whole.fill(0);
    (await store.read(at('file'))).fill(0);
    expect(await store.read(at('file'))).toEqual(encode('abc'));
  });

  check('the version changes with the content', async (store, at) => {
    await store.write(at('file'), encode('old'));
    const old = await store.stat(at('file'));
    expect(await store.stat(at('file'))).toEqual({ size: 3, version: old.version });
    await store.write(at('file'), encode('new'));
    expect((await store.stat(at('file'))).version).not.toBe(old.version);
  });

  check('a listing has the files of that folder alone', async (store, at) => {
    for (const path of ['a/2', 'a/1', 'a/b/c/3', 'ab/4', 'a.txt']) await store.write(at(path), encode(path));
    expect(await store.list(at('a'))).toEqual(['1', '2']);
    expect(await store.list(at('a/'), { recursive: true })).toEqual(['1', '2', 'b/c/3']);
    expect(await store.list(at('none'), { recursive: true })).toEqual([]);
    expect(await store.list(at('a.txt'))).toEqual([]);
  });

  check('an exclusive write leaves an existing file as it is', async (store, at, root) => {
    await store.write(at('lock'), encode('first'), { exclusive: true });
    const second = store.write(at('lock'), encode('second'), { exclusive: true });
    await expect(second).rejects.toMatchObject({ code: 'ALREADY_EXISTS', file: at('lock') });
    expect(await store.read(at('lock'))).toEqual(encode('first'));
    expect(await store.list(root)).toEqual(['lock']);
  });

  check('move replaces its target and needs its source; remove needs nothing', async (store, at, root) => {
    await store.write(at('a/from'), encode('new'));
    await store.write(at('to'), encode('old'));
    await store.move(at('a/from'), at('to'));
    await store.move(at('to'), at('to'));
    await store.move(at('to'), at('b/c/to'));
    for (const source of ['a/from', 'b'])
      await expect(store.move(at(source), at('d/e'))).rejects.toMatchObject({
        code: 'NOT_FOUND',
        file: at(source),
      });
    for (const path of ['none', 'b', 'b/c/to/below']) await store.remove(at(path));
    expect(await store.list(root, { recursive: true })).toEqual(['b/c/to']);
    expect(await store.read(at('b/c/to'))).toEqual(encode('new'));
  });

  check('odd names stay as they are', async (store, at, root) => {
    for (const name of oddNames) {
      await store.write(at(`from/${name}`), encode(name));
      await store.move(at(`from/${name}`), at(`${name}/${name}`));
      expect(await store.list(at(name))).toEqual([name]);
      expect(await store.read(at(`${name}/${name}`))).toEqual(encode(name));
    }
    expect(await store.list(root, { recursive: true })).toEqual(
      oddNames.map((name) => `${name}/${name}`).sort(),
    );
  });

  check('many files are removed at once, and no others', async (store, at, root) => {
    for (const name of [...oddNames, 'a', 'a\nb', 'a\r\nb', ' a']) await store.write(at(name), encode('x'));
    await new Folder(root, store).removeAll([...oddNames, 'none', 'a\r\nb', ' a']);
    expect(await store.list(root)).toEqual(['a', 'a\nb']);
  });

  check('an aborted call does nothing', async (store, at, root) => {
    const options = { signal: AbortSignal.abort() };
    for (const call of [
      () => store.write(at('file'), encode('x'), options),
      () => store.read(at('file'), options),
      () => store.stat(at('file'), options),
      () => store.list(root, options),
    ])
      await expect(call()).rejects.toMatchObject({ code: 'ABORTED' });
    expect(await store.list(root)).toEqual([]);
  });

  check('any chunk set of changes leaves what it would leave in a map', async (store, at) => {
    const path = fc.constantFrom('x', 'a/x', 'a/y', 'a/b/x', 'c/x');
    const step = fc.tuple(fc.constantFrom('write', 'write', 'move', 'remove'), path, path, fc.uint8Array());
    let runs = 0;
    const property = fc.asyncProperty(fc.array(step, { minLength: 5, maxLength: 12 }), async (steps) => {
      const folder = new Folder(at(`run${runs++}`), store);
      const model = new Map();
      for (const [action, from, to, written] of steps) {
        const bytes = action === 'write' ? written : model.get(from);
        if (action === 'move' && !bytes) continue;
        await folder[action](from, action === 'write' ? bytes : to);
        model.delete(from);
        if (action !== 'remove') model.set(action === 'move' ? to : from, bytes);
      }
      expect(await folder.list('', { recursive: true })).toEqual([...model.keys()].sort());
      for (const [name, bytes] of model) expect(await folder.read(name)).toEqual(bytes);
    });
    await fc.assert(property, { seed: 1, numRuns: 12 });
  });
}

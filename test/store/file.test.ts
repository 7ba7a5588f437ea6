import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { FileStore } from '../../src/store/file.js';
import { isTemporary } from '../../src/store/temporary.js';
import { describeUnless } from '../support/needs.js';
import { tempFolder } from '../support/temp.js';
import { encode, pattern, sameBytes, testWritableStore } from './contract.js';

const isLinux = process.platform === 'linux';
const tree = (root) => fs.readdirSync(root, { recursive: true }).sort();
const failing = (code) => () => {
  throw Object.assign(new Error(`${code}: simulated`), { code });
};

function create() {
  const root = tempFolder();
  return { root, store: new FileStore(root) };
}

afterEach(() => vi.restoreAllMocks());

testWritableStore(create);

test.each([
  ['win32', undefined, ['b']],
  ['linux', 'IO', []],
])('on %s, a rename that meets EPERM once ends with %s', async (platform, code, files) => {
  const { root, store } = create();
  vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
  const failOnce = () => vi.spyOn(fs, 'renameSync').mockImplementationOnce(failing('EPERM'));
  const writeAndMove = async () => {
    failOnce();
    await store.write(`${root}/a`, encode('x'));
    failOnce();
    await store.move(`${root}/a`, `${root}/b`);
  };
  expect([await writeAndMove().catch((error) => error.code), tree(root)]).toEqual([code, files]);
});

test('readers that never rest still let other input be handled', async () => {
  const { root, store } = create();
  await store.write(`${root}/a`, encode('x'));
  let [answers, reads] = [0, 0];
  const ask = async () => {
    for (; answers < 4; answers++) await fs.promises.stat(root);
  };
  const read = async () => {
    while (answers < 4 && reads++ < 2000) {
      await store.read(`${root}/a`);
      // This stands for the work of decoding what was read.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3);
    }
    return answers;
  };
  expect(await Promise.all([read(), read(), read(), ask()])).toEqual([4, 4, 4, undefined]);
});

describe('on a file system without hard links', () =>
  testWritableStore(() => {
    vi.spyOn(fs, 'linkSync').mockImplementation(failing('EPERM'));
    return create();
  }));

describe('reading', () => {
  test('reaches past 4 GiB', async () => {
    const { root, store } = create();
    const start = 2 ** 32 + 5;
    const descriptor = fs.openSync(`${root}/sparse`, 'w');
    fs.writeSync(descriptor, 'end', start);
    fs.closeSync(descriptor);
    expect(await store.stat(`${root}/sparse`)).toMatchObject({ size: start + 3 });
    expect(await store.read(`${root}/sparse`, { range: { start, end: start + 9 } })).toEqual(encode('end'));
  });

  test.each([1000, 300_000])('short reads and writes of %i bytes are carried on', async (size) => {
    const { root, store } = create();
    const { read, readSync, write, writeSync } = fs;
    const most = size / 10 - 1;
    const spies = [
      vi
        .spyOn(fs, 'readSync')
        .mockImplementation((fd, bytes, at, length, from) =>
          readSync(fd, bytes, at, Math.min(length, most), from),
        ),
      vi
        .spyOn(fs, 'read')
        .mockImplementation((fd, bytes, at, length, from, done) =>
          read(fd, bytes, at, Math.min(length, most), from, done),
        ),
      vi.spyOn(fs, 'writeSync').mockImplementation((fd, bytes) => writeSync(fd, bytes.subarray(0, most))),
      vi.spyOn(fs, 'write').mockImplementation((fd, bytes, done) => write(fd, bytes.subarray(0, most), done)),
    ];
    await store.write(`${root}/file`, pattern(size));
    expect(sameBytes(await store.read(`${root}/file`), pattern(size))).toBe(true);
    expect(spies.flatMap((spy) => spy.mock.calls).length).toBe(22);
  });

  describeUnless(spawnSync('mkfifo').error && 'mkfifo is not installed', 'a pipe', () => {
    test('is refused, not read as empty or replaced', async () => {
      const { root, store } = create();
      execFileSync('mkfifo', [`${root}/pipe`]);
      for (const call of [store.read, store.stat, (path) => store.write(path, encode(''))])
        await expect(call.call(store, `${root}/pipe`)).rejects.toMatchObject({
          code: 'UNSUPPORTED',
          file: `${root}/pipe`,
        });
    });
  });

  test.runIf(isLinux)('no descriptor stays open', async () => {
    const { root, store } = create();
    await store.write(`${root}/warm`, encode(''));
    const before = fs.readdirSync('/proc/self/fd');
    await store.write(`${root}/a/file`, pattern(300_000));
    await store.write(`${root}/a/file`, encode(''), { exclusive: true }).catch(() => {});
    for (const path of ['a', 'a/file', 'none']) await store.read(`${root}/${path}`);
    expect(fs.readdirSync('/proc/self/fd')).toEqual(before);
  });

  test('a listing follows links, but not in circles', async () => {
    const { root, store } = create();
    await store.write(`${root}/real/file`, encode(''));
    const links = { alias: 'real', 'real/up': '..', broken: 'none', loop: 'loop', link: 'real/file' };
    for (const [path, target] of Object.entries(links)) fs.symlinkSync(target, `${root}/${path}`);
    expect(await store.list(root, { recursive: true })).toEqual(['alias/file', 'link', 'real/file']);
  });

  test('a URL is not taken for a path', async () => {
    await expect(create().store.read('s3://bucket/key')).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  });
});

describe('writing', () => {
  /** The paths that are synced, and what the store's folder held at each moment. */
  function watchSyncs(root) {
    const syncs = [];
    const { fsync } = fs;
    vi.spyOn(fs, 'fsync').mockImplementation((descriptor, done) => {
      syncs.push({ path: fs.readlinkSync(`/proc/self/fd/${descriptor}`), tree: tree(root) });
      fsync(descriptor, done);
    });
    return syncs;
  }

  test.runIf(isLinux).each([false, true])(
    'content is synced before it has its name, and folders after (exclusive: %s)',
    async (exclusive) => {
      const { root, store } = create();
      const syncs = watchSyncs(root);
      await store.write(`${root}/a/b/file`, encode('x'), { exclusive });
      const [content, ...folders] = syncs;
      expect(isTemporary(content.path)).toBe(true);
      expect(content.tree).not.toContain('a/b/file');
      expect(folders.map(({ path }) => path).sort()).toEqual([root, `${root}/a`, `${root}/a/b`]);
      for (const folder of folders) expect(folder.tree).toEqual(['a', 'a/b', 'a/b/file']);
    },
  );

  test.runIf(isLinux)('moves at the same time share their syncs of both folders', async () => {
    const { root, store } = create();
    const names = ['1', '2', '3', '4'];
    for (const name of names) await store.write(`${root}/from/${name}`, encode(name));
    await store.write(`${root}/from/stays`, encode(''));
    const syncs = watchSyncs(root);
    await Promise.all(names.map((name) => store.move(`${root}/from/${name}`, `${root}/${name}`)));
    expect(syncs.map(({ path }) => path).sort()).toEqual([root, `${root}/from`]);
  });

  test.each(['mkdirSync', 'openSync', 'writeSync', 'fsync', 'renameSync'])(
    'a disk that is full at %s leaves things as they were',
    async (call) => {
      const { root, store } = create();
      await store.write(`${root}/old`, encode('old'));
      vi.spyOn(fs, call).mockImplementation(failing('ENOSPC'));
      for (const path of call === 'mkdirSync' ? ['a/b/new'] : ['a/b/new', 'old']) {
        const failure = { code: 'IO', file: `${root}/${path}`, reason: expect.stringContaining('ENOSPC') };
        await expect(store.write(`${root}/${path}`, encode('new'))).rejects.toMatchObject(failure);
      }
      vi.restoreAllMocks();
      expect(tree(root)).toEqual(['old']);
      expect(fs.readFileSync(`${root}/old`, 'utf8')).toBe('old');
    },
  );

  test('an abort in the middle leaves nothing', async () => {
    const { root, store } = create();
    const controller = new AbortController();
    const writing = store.write(`${root}/a/file`, pattern(300_000), controller);
    controller.abort();
    await expect(writing).rejects.toMatchObject({ code: 'ABORTED' });
    expect(tree(root)).toEqual([]);
  });

  test('of exclusive writes at the same time, one wins', async () => {
    const { root, store } = create();
    const writes = ['0', '1', '2', '3'].map((text) =>
      store.write(`${root}/lock`, encode(text), { exclusive: true }),
    );
    const codes = (await Promise.allSettled(writes)).map((outcome) => outcome.reason?.code);
    expect(codes.toSpliced(Number(fs.readFileSync(`${root}/lock`, 'utf8')), 1)).toEqual(
      Array(3).fill('ALREADY_EXISTS'),
    );
    expect(codes).toContain(undefined);
  });

  test('a name may be as long as the file system allows', async () => {
    const { root, store } = create();
    await store.write(`${root}/${'n'.repeat(255)}`, encode(''));
    expect(tree(root)).toEqual(['n'.repeat(255)]);
  });

  test('a move across devices copies and removes', async () => {
    const { root, store } = create();
    await store.write(`${root}/a/from`, encode('x'));
    vi.spyOn(fs, 'renameSync').mockImplementationOnce(failing('EXDEV'));
    await store.move(`${root}/a/from`, `${root}/b/to`);
    expect(tree(root)).toEqual(['b', 'b/to']);
    expect(fs.readFileSync(`${root}/b/to`, 'utf8')).toBe('x');
  });

  test('a failed move leaves its source and no new folder', async () => {
    const { root, store } = create();
    await store.write(`${root}/from`, encode('x'));
    vi.spyOn(fs, 'renameSync')
      .mockImplementationOnce(failing('ENOENT'))
      .mockImplementationOnce(failing('ENOSPC'));
    await expect(store.move(`${root}/from`, `${root}/a/to`)).rejects.toMatchObject({ code: 'IO' });
    expect(tree(root)).toEqual(['from']);
  });

  test('a folder that another process prunes in between is made again', async () => {
    const { root, store } = create();
    const mkdir = vi.spyOn(fs, 'mkdirSync').mockImplementationOnce(() => undefined);
    await store.write(`${root}/a/file`, encode('x'));
    expect([tree(root), mkdir.mock.calls.length]).toEqual([['a', 'a/file'], 2]);
  });
});

describe('pruning', () => {
  test('emptied folders go, up to those that were there before', async () => {
    const root = tempFolder();
    fs.mkdirSync(`${root}/mine`);
    const store = new FileStore(`${root}/mine/new/graph`);
    await store.write(`${root}/mine/new/graph/a/b/file`, encode(''));
    await store.move(`${root}/mine/new/graph/a/b/file`, `${root}/mine/new/graph/c/file`);
    expect(tree(`${root}/mine/new/graph`)).toEqual(['c', 'c/file']);
    await store.remove(`${root}/mine/new/graph/c/file`);
    expect(tree(root)).toEqual(['mine']);
  });

  test('the working directory stays', async () => {
    const { root, store } = create();
    const before = process.cwd();
    await store.write(`${root}/work/a/file`, encode(''));
    process.chdir(`${root}/work`);
    await store.remove('a/file').finally(() => process.chdir(before));
    expect(tree(root)).toEqual(['work']);
  });

  test("a user's file is not taken for a temporary one", () => {
    expect(
      ['chunk0', 'notes.graphar-tmp', '.a.graphar-tmp/b', 'a/.a1.graphar-tmp'].filter(isTemporary),
    ).toEqual(['a/.a1.graphar-tmp']);
  });
});

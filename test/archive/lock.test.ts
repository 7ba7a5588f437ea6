import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ConfinedFolder } from '../../src/archive/commit/confined-folder.js';
import { Lock, TAKEOVER_FOLDER } from '../../src/archive/commit/lock.js';
import { readLock } from '../../src/archive/lock-file.js';
import { encodeJson, LOCK_FILE } from '../../src/archive/own-files.js';
import { assertSettled } from '../../src/archive/state.js';
import { Folder } from '../../src/store/folder.js';
import { MemoryStore } from '../../src/store/memory.js';

const EMPTY = new Uint8Array();
const lockOf = (fields) => encodeJson({ token: 'old', realm: 'other', renewed: 0, ...fields });

async function folderWith(files) {
  const root = new ConfinedFolder(new Folder('g', new MemoryStore()));
  for (const [path, bytes] of Object.entries(files)) await root.write(path, bytes);
  return root;
}

/** The lock becomes `bytes` just after it has next been read. */
function changeAfterRead(root, bytes) {
  const read = root.store.read.bind(root.store);
  vi.spyOn(root.store, 'read').mockImplementationOnce(async (location) => {
    const old = await read(location);
    await root.write(LOCK_FILE, bytes);
    return old;
  });
}

function useFakeTimers() {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
}

const outcomeOf = (root) =>
  Lock.acquire(root).then(
    () => 'held',
    (error) => error.code,
  );

describe('a lock that is still empty', () => {
  test('does not stop a reader, even if it is filled just then', async () => {
    const root = await folderWith({ [LOCK_FILE]: EMPTY });
    await assertSettled(root);
    changeAfterRead(root, lockOf({}));
    await assertSettled(root);
  });

  test('keeps a second writer out once it is filled', async () => {
    useFakeTimers();
    const root = await folderWith({ [LOCK_FILE]: EMPTY });
    const outcome = outcomeOf(root);
    await vi.advanceTimersByTimeAsync(9000);
    await root.write(LOCK_FILE, lockOf({ renewed: Date.now() }));
    await vi.advanceTimersByTimeAsync(2000);
    expect(await outcome).toBe('LOCKED');
  });

  test.each([
    ['a writer', { [LOCK_FILE]: EMPTY }],
    ['one who took over', { [LOCK_FILE]: lockOf({}), [`${TAKEOVER_FOLDER}old`]: EMPTY }],
  ])('and stays so, since %s died, goes to one of two writers', async (_, files) => {
    useFakeTimers();
    const root = await folderWith(files);
    const outcomes = Promise.all([outcomeOf(root), outcomeOf(root)]);
    await vi.advanceTimersByTimeAsync(11_000);
    expect((await outcomes).sort()).toEqual(['LOCKED', 'held']);
  });
});

test.each(['{"token":', '{"renewed":1}'])('the lock %s is damaged', async (text) => {
  const root = await folderWith({ [LOCK_FILE]: Buffer.from(text) });
  await expect(readLock(root)).rejects.toMatchObject({ code: 'CORRUPT' });
});

describe('a takeover', () => {
  test("keeps a commit that was the old writer's last act", async () => {
    const root = await folderWith({ [LOCK_FILE]: lockOf({}) });
    changeAfterRead(root, lockOf({ commit: { result: 1 } }));
    const lock = await Lock.acquire(root);
    expect(lock.commit).toEqual({ result: 1 });
    await lock.release();
  });

  test('gives way to a writer that renews its lease just then', async () => {
    const root = await folderWith({ [LOCK_FILE]: lockOf({}) });
    changeAfterRead(root, lockOf({ renewed: Date.now() }));
    expect([await outcomeOf(root), await root.list(TAKEOVER_FOLDER)]).toEqual(['LOCKED', []]);
  });

  test('from dead writers who each took over from the other goes to one of two writers', async () => {
    const root = await folderWith({
      [LOCK_FILE]: lockOf({}),
      [`${TAKEOVER_FOLDER}old`]: lockOf({ token: 'next' }),
      [`${TAKEOVER_FOLDER}next`]: lockOf({}),
    });
    expect((await Promise.all([outcomeOf(root), outcomeOf(root)])).sort()).toEqual(['LOCKED', 'held']);
  });

  test('knows its own file when a store has repeated the write', async () => {
    const root = await folderWith({ [LOCK_FILE]: lockOf({}) });
    const write = root.store.write.bind(root.store);
    root.store.write = (...call) => write(...call).then(() => write(...call));
    const lock = await Lock.acquire(root);
    expect(await outcomeOf(root)).toBe('LOCKED');
    await lock.release();
    expect(await readLock(root)).toBeUndefined();
  });
});

test('a lock that can be neither made nor read ends the attempt', async () => {
  const root = await folderWith({ [LOCK_FILE]: lockOf({}) });
  root.store.read = async () => undefined;
  await expect(Lock.acquire(root)).rejects.toThrow('neither made nor read');
});

import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Lock, TAKEOVER_FOLDER } from '../../src/archive/commit/lock.js';
import { encodeJson } from '../../src/archive/json-file.js';
import { assertSettled, MARKER_FILE, readMarker } from '../../src/archive/marker.js';
import { Folder } from '../../src/store/folder.js';
import { MemoryStore } from '../../src/store/memory.js';

const EMPTY = new Uint8Array();
const markerOf = (fields) => encodeJson({ token: 'old', realm: 'other', renewed: 0, ...fields });

async function folderWith(files) {
  const root = new Folder('g', new MemoryStore());
  for (const [path, bytes] of Object.entries(files)) await root.write(path, bytes);
  return root;
}

/** The marker becomes `bytes` just after it has next been read. */
function changeAfterRead(root, bytes) {
  const read = root.store.read.bind(root.store);
  vi.spyOn(root.store, 'read').mockImplementationOnce(async (location) => {
    const old = await read(location);
    await root.write(MARKER_FILE, bytes);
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

describe('a marker that is still empty', () => {
  test('does not stop a reader, even if it is filled just then', async () => {
    const root = await folderWith({ [MARKER_FILE]: EMPTY });
    await assertSettled(root);
    changeAfterRead(root, markerOf({}));
    await assertSettled(root);
  });

  test('keeps a second writer out once it is filled', async () => {
    useFakeTimers();
    const root = await folderWith({ [MARKER_FILE]: EMPTY });
    const outcome = outcomeOf(root);
    await vi.advanceTimersByTimeAsync(9000);
    await root.write(MARKER_FILE, markerOf({ renewed: Date.now() }));
    await vi.advanceTimersByTimeAsync(2000);
    expect(await outcome).toBe('LOCKED');
  });

  test.each([
    ['a writer', { [MARKER_FILE]: EMPTY }],
    ['one who took over', { [MARKER_FILE]: markerOf({}), [`${TAKEOVER_FOLDER}old`]: EMPTY }],
  ])('and stays so, since %s died, goes to one of two writers', async (_, files) => {
    useFakeTimers();
    const root = await folderWith(files);
    const outcomes = Promise.all([outcomeOf(root), outcomeOf(root)]);
    await vi.advanceTimersByTimeAsync(11_000);
    expect((await outcomes).sort()).toEqual(['LOCKED', 'held']);
  });
});

test.each(['{"token":', '{"renewed":1}'])('the marker %s is damaged', async (text) => {
  const root = await folderWith({ [MARKER_FILE]: Buffer.from(text) });
  await expect(readMarker(root)).rejects.toMatchObject({ code: 'CORRUPT' });
});

describe('a takeover', () => {
  test("keeps a commit that was the old writer's last act", async () => {
    const root = await folderWith({ [MARKER_FILE]: markerOf({}) });
    changeAfterRead(root, markerOf({ commit: { result: 1 } }));
    const lock = await Lock.acquire(root);
    expect(lock.commit).toEqual({ result: 1 });
    await lock.release();
  });

  test('gives way to a writer that renews its lease just then', async () => {
    const root = await folderWith({ [MARKER_FILE]: markerOf({}) });
    changeAfterRead(root, markerOf({ renewed: Date.now() }));
    expect([await outcomeOf(root), await root.list(TAKEOVER_FOLDER)]).toEqual(['LOCKED', []]);
  });

  test('knows its own file when a store has repeated the write', async () => {
    const root = await folderWith({ [MARKER_FILE]: markerOf({}) });
    const write = root.store.write.bind(root.store);
    root.store.write = (...call) => write(...call).then(() => write(...call));
    const lock = await Lock.acquire(root);
    expect(await outcomeOf(root)).toBe('LOCKED');
    await lock.release();
    expect(await readMarker(root)).toBeUndefined();
  });
});

test('a lock that can be neither made nor read ends the attempt', async () => {
  const root = await folderWith({ [MARKER_FILE]: markerOf({}) });
  root.store.read = async () => undefined;
  await expect(Lock.acquire(root)).rejects.toThrow('neither made nor read');
});

// An archive's files: snapshots to read them, and the commit to change them.
export { CHECKSUMS_FILE, type Checksum, sameChecksum } from './checksums.js';
export { recoverGraph } from './commit/recover.js';
export { Stage } from './commit/stage.js';
export { transact } from './commit/transaction.js';
export { encodeCount } from './count.js';
export * from './file-patterns.js';
export { encodeKeyFile, findHashes, hashKeys, KEY_FILE_MIN_KEYS, keyFilePath } from './key-file.js';
export { assertSettled, MARKER_FILE, STAGE_FOLDER } from './marker.js';
export { type OpenFile, READ_RULES, type ReadOptions, Snapshot } from './snapshot.js';

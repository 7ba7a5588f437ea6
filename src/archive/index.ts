// An archive's files: snapshots to read them, and the commit to change them.
export { BLOCK_BYTES, RunningChecksums, STREAMED_FILE_BYTES, WHOLE_FILE_BYTES } from './block-checksums.js';
export { type Checksum, sameChecksum } from './checksums.js';
export { recoverGraph } from './commit/recover.js';
export { Stage } from './commit/stage.js';
export { type CommitOptions, transact } from './commit/transaction.js';
export { encodeCount } from './count.js';
export * from './file-patterns.js';
export { type OpenFile, unlessLost } from './file-reader.js';
export * from './history.js';
export { decodeKeyFile, findHashes, KEY_FILE_MIN_KEYS, keyFilePath } from './key-file.js';
export { KeyFileBuilder } from './key-file-builder.js';
export { loadThrough, locateArchive, openArchive, openToChange } from './open-archive.js';
export { CHECKSUMS_FILE, isOwnFile, STAGE_FOLDER } from './own-files.js';
export { READ_RULES, type ReadOptions } from './read-options.js';
export { refuseSharedFiles, sharedFileError } from './shared-files.js';
export { Snapshot } from './snapshot.js';
export { assertSettled, isSameFile } from './state.js';

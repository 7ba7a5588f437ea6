// Bytes at a location: files, memory, HTTP and S3.
export { alreadyExists, attempt, codeOf, isDenied, notFound } from './failure.js';
export { Folder } from './folder.js';
export { HttpStore, type HttpStoreOptions } from './http.js';
export {
  baseName,
  decodePart,
  displayLocation,
  isHttp,
  isUrl,
  isYamlLocation,
  isYamlName,
  joinLocation,
  parentLocation,
  relativePath,
} from './location.js';
export { MemoryStore } from './memory.js';
export { absoluteLocation, defaultStore } from './resolve.js';
export { sleep, Transient, withRetries } from './retry.js';
export { type S3Credentials, S3Store, type S3StoreOptions } from './s3.js';
export { SpillStore } from './spill-store.js';
export type { ByteRange, FileStatus, Store, WritableStore } from './store.js';
export { isTemporary } from './temporary.js';

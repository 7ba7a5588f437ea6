// The entry `graphar-ts/s3`. Whatever is listed here is promised for good.
export { type S3Credentials, S3Store, type S3StoreOptions } from './store/index.js';

// One file, so that the server is started once.
import { describe } from 'vitest';
import { testArchives } from './archives.js';
import { testProcesses } from './processes.js';
import { describeWithS3 } from './seaweedfs.js';
import { testStore } from './store.js';

describeWithS3('on SeaweedFS', (s3) => {
  describe('S3Store', () => testStore(s3));
  describe('archives', () => testArchives(s3));
  describe('several processes', () => testProcesses(async () => `${await s3.newBucket()}/g`));
});

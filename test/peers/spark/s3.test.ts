import { expect, inject, onTestFinished, test } from 'vitest';
import { importGraph as importLocally } from '../../../src/import/import-graph.js';
import { GraphTransformer, importGraph } from '../../../src/spark.js';
import { Folder } from '../../../src/store/folder.js';
import { quiet, readGraph } from '../../support/graphs.js';
import { describeUnless } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';
import { describeWithS3 } from '../remote/seaweedfs.js';
import { expectSameArchive } from './archives.js';
import { INTERPRETED, startCluster } from './cluster.js';
import { findMissing, s3ClassPath } from './s3-jars.js';

function suite(s3) {
  test('an import and a transform read and write a bucket', async () => {
    // A server of its own, so that from its start it knows of no S3 but the one on loopback.
    const { url, stop } = await startCluster({
      isAlone: true,
      settings: {
        ...INTERPRETED,
        'spark.sql.shuffle.partitions': 1,
        'spark.driver.extraClassPath': s3ClassPath(),
        'spark.hadoop.fs.s3a.endpoint': s3.options.endpoint,
        'spark.hadoop.fs.s3a.endpoint.region': s3.options.region,
        'spark.hadoop.fs.s3a.path.style.access': true,
        'spark.hadoop.fs.s3a.aws.credentials.provider':
          'org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider',
        'spark.hadoop.fs.s3a.access.key': 'test',
        'spark.hadoop.fs.s3a.secret.key': 'test',
      },
    });
    onTestFinished(stop);
    const bucket = new Folder(await s3.newBucket());
    await bucket.write('in/v 1+.csv', Buffer.from('id,name\n5,a\n3,b\n4,c\n'));
    await bucket.write('in/e.csv', Buffer.from('src,dst\n4,5\n3,3\n4,3\n'));
    const files = {
      vertices: [{ type: 'v', path: bucket.locate('in/v 1+.csv') }],
      edges: [bucket.locate('in/e.csv')],
    };
    const [first, second, local] = [bucket.locate('first'), bucket.locate('second'), tempFolder()];
    const layout = { name: 'g', vertexChunkSize: 2, ...quiet };

    await importGraph(files, first, { ...layout, spark: url });
    await importLocally(files, local, layout);
    await expectSameArchive(first, local);
    await GraphTransformer.relayout(first, second, { adjLists: ['unordered_by_dest'], spark: url, ...quiet });
    expect(await readGraph(second)).toEqual(await readGraph(local));
  });
}

describeUnless(inject('spark').missing ?? findMissing(), 'Spark', () => describeWithS3('on S3', suite));

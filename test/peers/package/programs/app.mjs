// A program to bundle. It imports every entry, and the main job requires one.
import { GraphArError, GraphReader } from 'graphar-ts';
import { countTriangles } from 'graphar-ts/analysis';
import { attachGraph } from 'graphar-ts/duckdb';
import { exportNeo4j } from 'graphar-ts/neo4j';
import { S3Store } from 'graphar-ts/s3';
import { sqlViews } from 'graphar-ts/spark';
import { mainJob } from './main-job.cjs';

async function main() {
  const small = await mainJob('small', {});
  const threaded = await mainJob('threaded', { threads: 2 });
  const error = await GraphReader.open('s3://bucket/g', {
    store: new S3Store({
      endpoint: 'http://127.0.0.1:9',
      credentials: { accessKeyId: 'a', secretAccessKey: 'b' },
    }),
  }).catch((error) => error);
  const withoutPeer = error instanceof GraphArError && error.code;
  const entries = [attachGraph, countTriangles, exportNeo4j, sqlViews].map((value) => typeof value);
  console.log(JSON.stringify({ small, threaded, withoutPeer, entries }));
}

main();

import { describe, expect, test } from 'vitest';
import { addressOf } from '../../../src/connectors/neo4j/address.js';
import { explainMissingDriver } from '../../../src/connectors/neo4j/database.js';
import * as entry from '../../../src/neo4j.js';
import { graphar } from '../../support/cli.js';

test('the entry exports two functions', () => {
  expect(Object.keys(entry).sort()).toEqual(['exportNeo4j', 'importNeo4j']);
});

describe('an address', () => {
  const environment = { NEO4J_USERNAME: 'env', NEO4J_PASSWORD: 'from env' };

  test('takes credentials from the options, then the URL, then the environment', () => {
    const url = 'neo4j+s://me:p%40ss%2F@localhost:7688/?policy=eu';
    const server = 'neo4j+s://localhost:7688?policy=eu';
    expect(addressOf(url, {}, environment)).toEqual({ server, username: 'me', password: 'p@ss/' });
    expect(addressOf(url, { password: 'x' }, environment)).toEqual({ server, username: 'me', password: 'x' });
    expect(addressOf('bolt://[::1]', {}, environment)).toMatchObject({
      username: 'env',
      password: 'from env',
    });
    expect(addressOf(new URL('bolt+ssc://localhost'), {}, {})).toEqual({
      server: 'bolt+ssc://localhost',
      username: 'neo4j',
    });
  });

  test.each([
    'bolt://me:12/secret@localhost',
    'bolt://me:12?secret@localhost',
    'bolt://me:12#secret@localhost',
    'bolt://me:secret/@localhost',
    'http://me:secret@localhost',
    'bolt://localhost/secret',
    'bolt://',
  ])('%s is refused, and not shown', (url) => {
    expect(() => addressOf(url, {}, {})).toThrow(/^a Neo4j URL is (?!.*secret)/);
  });
});

test('an absent driver is named, and another failure to load is not mistaken for that', async () => {
  const absent = Object.assign(new Error('Cannot find package'), { code: 'ERR_MODULE_NOT_FOUND' });
  expect(() => explainMissingDriver(absent)).toThrow('npm install neo4j-driver');
  expect(() => explainMissingDriver(new SyntaxError('broken'))).toThrow('broken');
});

test.each([
  [['import', 'people.csv', '--out', 'x'], 'files go after --vertices'],
  [['import', 'bolt://127.0.0.1:1', '--out', 'x', '--dry-run'], '--dry-run does not apply to Neo4j'],
  [['export', 'g', '--out', 'bolt://127.0.0.1:1', '--overwrite'], '--overwrite does not apply to Neo4j'],
  [['export', 'g', '--out', 'x', '--database', 'd'], '--database needs a bolt://'],
])('%j is a bad call', (args, message) => {
  expect(graphar(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

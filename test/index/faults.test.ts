import { expect, it } from 'vitest';
import { KeyFaultLog } from '../../src/index/faults.js';

it('throws only once there is a fault', () => {
  const faults = new KeyFaultLog('vertex type "person"');
  faults.addUnlisted('NULL_KEY', 0);
  expect(() => faults.throwIfAny()).not.toThrow();
  faults.add('NULL_KEY', () => ({ row: 3, column: 'id' }));
  expect(() => faults.throwIfAny()).toThrow(
    'row 3, column "id": in vertex type "person", 1 key is null. Give',
  );
});

it('counts every fault and lists the first five', () => {
  const faults = new KeyFaultLog('edge type "knows"');
  for (let line = 2; line < 9; line++) {
    faults.add('MISSING_ENDPOINT', () => ({
      file: line < 6 ? 'a.csv' : 'b.csv',
      line,
      column: line === 3 ? 'to' : 'from',
      value: `k${line}`,
    }));
  }
  faults.addUnlisted('MISSING_ENDPOINT', 10);
  expect(() => faults.throwIfAny()).toThrow(
    expect.objectContaining({
      code: 'MISSING_ENDPOINT',
      count: 17,
      file: 'a.csv',
      line: 2,
      column: 'from',
      value: 'k2',
      reason: expect.stringContaining(
        '17 endpoints match no vertex: line 2, value "k2"; line 3, column "to", value "k3"; line 4, value "k4"; ' +
          'line 5, value "k5"; b.csv, line 6, value "k6"; and 12 more. If the keys and ends are the right columns, set onMissingEndpoint',
      ),
    }),
  );
});

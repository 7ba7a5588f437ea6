import { expect, test } from 'vitest';
import { toProlepticDay, zoneOffset } from '../../src/codec/java-time.js';

const seconds = (text) => Date.parse(text) / 1000;
const day = (text) => seconds(text) / 86_400;

test.each([
  ['1582-10-15', '1582-10-15'],
  ['1582-10-14', '1582-10-04'],
  ['1500-03-11', '1500-03-01'],
  ['1500-03-09', '1500-02-28'],
  ['1066-10-20', '1066-10-14'],
  ['0000-12-30', '0001-01-01'],
])('the day that is %s to us is %s on the hybrid calendar', (stored, meant) => {
  expect(toProlepticDay(day(stored))).toBe(day(meant));
});

test.each([
  ['', '2020-07-01T00:00:00Z', 0],
  ['GMT+05:30', '2020-07-01T00:00:00Z', 5.5],
  ['Etc/GMT+3', '2020-07-01T00:00:00Z', -3],
  ['US/Pacific', '2020-03-08T09:59:59Z', -8],
  ['US/Pacific', '2020-03-08T10:00:00Z', -7],
  ['Australia/Adelaide', '2020-01-01T00:00:00Z', 10.5],
])('the zone "%s" at %s is %d hours ahead', (zone, instant, hours) => {
  expect(zoneOffset(zone, false)(seconds(instant))).toBe(hours * 3600);
});

test('before 1900, Java knows no local mean time', () => {
  const instant = seconds('1850-01-01T00:00:00Z');
  expect(zoneOffset('America/Los_Angeles', true)(instant)).toBe(-8 * 3600);
  expect(zoneOffset('America/Los_Angeles', false)(instant)).toBe(-(7 * 3600 + 52 * 60 + 58));
});

test('an unknown zone is refused by name', () => {
  expect(() => zoneOffset('Mars/Olympus', true)).toThrow('"Mars/Olympus"');
});

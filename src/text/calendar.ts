// The proleptic Gregorian calendar by arithmetic, since a Date covers only part of the types' ranges.
// Years are counted from March here, which puts the leap day last.

export const DAY_SECONDS = 86_400;
export const DAY_MILLIS = 86_400_000;

const ERA_DAYS = 146_097; // The calendar repeats every 400 years.
const EPOCH_DAY = 719_468; // The days from 0000-03-01 to 1970-01-01.

export function daysFromCivil(year: number, month: number, day: number): number {
  const marchYear = month > 2 ? year : year - 1;
  const era = Math.floor(marchYear / 400);
  const dayOfYear = daysBeforeMonth((month + 9) % 12) + day - 1;
  return era * ERA_DAYS + daysBeforeYear(marchYear - era * 400) + dayOfYear - EPOCH_DAY;
}

export function civilFromDays(days: number): [year: number, month: number, day: number] {
  const era = Math.floor((days + EPOCH_DAY) / ERA_DAYS);
  const dayOfEra = days + EPOCH_DAY - era * ERA_DAYS;
  let yearOfEra = Math.min(399, Math.floor(dayOfEra / 365));
  if (daysBeforeYear(yearOfEra) > dayOfEra) yearOfEra--;
  const dayOfYear = dayOfEra - daysBeforeYear(yearOfEra);
  const marchMonth = Math.floor((5 * dayOfYear + 2) / 153);
  const month = ((marchMonth + 2) % 12) + 1;
  return [era * 400 + yearOfEra + (month > 2 ? 0 : 1), month, dayOfYear - daysBeforeMonth(marchMonth) + 1];
}

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

function daysBeforeYear(yearOfEra: number): number {
  return yearOfEra * 365 + (yearOfEra >> 2) - ((yearOfEra / 100) | 0);
}

function daysBeforeMonth(marchMonth: number): number {
  return ((153 * marchMonth + 2) / 5) | 0;
}

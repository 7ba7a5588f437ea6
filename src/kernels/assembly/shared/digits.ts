// Writes numbers as decimal text. Each function gives the end of its text, and may write a few bytes past it.

const MINUS: u8 = 0x2d;
const PLUS: u8 = 0x2b;
const DOT: u8 = 0x2e;
const LOWER_E: u8 = 0x65;
// Words as little-endian integers.
const EIGHT_ZEROS: u64 = 0x3030_3030_3030_3030;
const POINT_ZERO: u16 = 0x302e;
const INFINITY: u64 = 0x7974_696e_6966_6e49;

const HUNDRED_MILLION: u64 = 100_000_000;
const LOW_HALF: u64 = 0xffff_ffff;
/** The first power of ten in the table of `writeDouble`. */
const LEAST_POWER = -292;

const POWERS_OF_TEN = memory.data<u64>([
  1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000, 10_000_000_000,
  100_000_000_000, 1_000_000_000_000, 10_000_000_000_000, 100_000_000_000_000, 1_000_000_000_000_000,
  10_000_000_000_000_000, 100_000_000_000_000_000, 1_000_000_000_000_000_000,
]);

/** The power of ten by which the last result of `shortestDigits` must be multiplied. */
let exponent = 0;

/** For powers from 0 to 18. */
export function powerOfTen(power: i32): u64 {
  return load<u64>(POWERS_OF_TEN + (power << 3));
}

export function writeInteger(output: usize, value: i64): usize {
  store<u8>(output, MINUS);
  return value < 0 ? writeUnsigned(output + 1, <u64>-value) : writeUnsigned(output, <u64>value);
}

/**
 * Spells a double other than NaN as JavaScript does, except that it keeps the sign of zero and puts `.0` after an
 * integer. `powers` holds the first 128 bits of each power of ten, rounded up.
 */
export function writeDouble(output: usize, value: f64, powers: usize): usize {
  const bits = reinterpret<u64>(value);
  store<u8>(output, MINUS);
  const start = output + <usize>(bits >> 63);
  if (!Number.isFinite(value)) {
    store<u64>(start, INFINITY);
    return start + 8;
  }
  if (value === 0) return writeWhole(start, 0, 0);

  // Many doubles in data have few places. No two decimals of up to 15 digits read back as the same double.
  const millionths = nearest(abs(value) * 1e6);
  const isShort = millionths < 1e15 && millionths / 1e6 === abs(value);
  let digits = isShort ? <u64>(<i64>millionths) : shortestDigits(bits, powers);
  let power = isShort ? -6 : exponent;
  if (digits % 10 === 0) {
    for (; digits % 10_000 === 0; power += 4) digits /= 10_000;
    for (; digits % 10 === 0; power++) digits /= 10;
  }
  const count = countDigits(digits);
  const point = count + power;
  if (point > 21 || point <= -6) return writeScientific(start, digits, point - 1);
  if (power >= 0) return writeWhole(start, digits, power);
  if (point <= 0) {
    store<u64>(start, EIGHT_ZEROS);
    store<u8>(start + 1, DOT);
    return writeUnsigned(start + 2 - point, digits);
  }
  const end = writeUnsigned(start, digits);
  v128.store(start + point + 1, v128.load(start + point));
  store<u8>(start + point, DOT);
  return end + 1;
}

function writeWhole(output: usize, digits: u64, zeros: i32): usize {
  const end = writeUnsigned(output, digits);
  for (let at = 0; at < zeros; at += 8) store<u64>(end + at, EIGHT_ZEROS);
  store<u16>(end + zeros, POINT_ZERO);
  return end + zeros + 2;
}

function writeScientific(output: usize, digits: u64, power: i32): usize {
  let end = writeUnsigned(output + 1, digits);
  store<u8>(output, load<u8>(output + 1));
  store<u8>(output + 1, DOT);
  if (digits < 10) end--;
  store<u8>(end, LOWER_E);
  store<u8>(end + 1, power < 0 ? MINUS : PLUS);
  return writeUnsigned(end + 2, abs(power));
}

function writeUnsigned(output: usize, value: u64): usize {
  if (value < HUNDRED_MILLION) return inline.always(writeLeading(output, value));
  const upper = value / HUNDRED_MILLION;
  const end =
    upper < HUNDRED_MILLION ? inline.always(writeLeading(output, upper)) : writeUnsigned(output, upper);
  store<u64>(end, inline.always(eightDigits(value - upper * HUNDRED_MILLION)) | EIGHT_ZEROS);
  return end + 8;
}

/** Writes up to eight digits, without zeros before them. */
function writeLeading(output: usize, value: u64): usize {
  const digits = inline.always(eightDigits(value));
  const zeros = ctz(digits | ((<u64>1) << 56)) >> 3;
  store<u64>(output, (digits | EIGHT_ZEROS) >> (zeros << 3));
  return output + 8 - <usize>zeros;
}

/** A byte for each digit, the first one lowest. Each step halves all groups at once, by a reciprocal. */
function eightDigits(value: u64): u64 {
  const high = (value * 109_951_163) >> 40;
  const fours = high | ((value - high * 10_000) << 32);
  const hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
  const pairs = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
  return tens | ((pairs - tens * 10) << 8);
}

function countDigits(value: u64): i32 {
  // A bit is worth a little over 1233 / 4096 of a digit.
  const fewest = ((64 - <i32>clz(value)) * 1233) >> 12;
  return fewest + i32(value >= powerOfTen(fewest));
}

/**
 * The shortest decimal that reads back as a finite double above zero, and the nearest of those. This is
 * Giulietti's Schubfach method: it scales the interval that rounds to the double until it holds one to ten integers.
 */
function shortestDigits(bits: u64, powers: usize): u64 {
  const fraction = bits & (((<u64>1) << 52) - 1);
  const biased = <i32>(bits >> 52) & 0x7ff;
  const significand = biased === 0 ? fraction : fraction | ((<u64>1) << 52);
  const binaryPower = max(biased, 1) - 1075;
  // Below a power of two, doubles lie twice as close together.
  const isLopsided = fraction === 0 && biased > 1;
  // The constants are log10(2) and log10(4/3) times 2^22, and log2(10) times 2^19.
  const power = (binaryPower * 1_262_611 - (isLopsided ? 524_031 : 0)) >> 22;
  const shift = <u64>(binaryPower + ((-power * 1_741_647) >> 19) + 1);
  const scale = powers + ((-power - LEAST_POWER) << 4);

  // These count quarters. The ends of the interval belong to it only if the significand is even.
  const exact = inline.always(scaled(scale, (4 * significand) << shift));
  const lower =
    inline.always(scaled(scale, (4 * significand - 2 + u64(isLopsided)) << shift)) + (significand & 1);
  const upper = inline.always(scaled(scale, (4 * significand + 2) << shift)) - (significand & 1);

  const floor = exact >> 2;
  const tenth = floor / 10;
  const holdsNextTen = 40 * tenth + 40 <= upper;
  if (floor >= 10 && lower <= 40 * tenth !== holdsNextTen) {
    exponent = power + 1;
    return tenth + u64(holdsNextTen);
  }
  exponent = power;
  const holdsNext = 4 * floor + 4 <= upper;
  if (lower <= 4 * floor !== holdsNext) return floor + u64(holdsNext);
  return floor + u64(exact + (floor & 1) > 4 * floor + 2);
}

/** The top 64 bits of a product with the 128 bits at `scale`, made odd if that drops a fraction. */
function scaled(scale: usize, value: u64): u64 {
  const high = load<u64>(scale, 8);
  const carried = inline.always(highProduct(load<u64>(scale), value));
  const middle = high * value + carried;
  return (inline.always(highProduct(high, value)) + u64(middle < carried)) | u64(middle > 1);
}

function highProduct(a: u64, b: u64): u64 {
  const first = (a >> 32) * (b & LOW_HALF) + (((a & LOW_HALF) * (b & LOW_HALF)) >> 32);
  const second = (a & LOW_HALF) * (b >> 32) + (first & LOW_HALF);
  return (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32);
}

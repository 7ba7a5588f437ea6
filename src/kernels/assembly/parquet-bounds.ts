// The least and the greatest of one or more values. Each kernel stores the two, one after the other, at `bounds`.

export function boundsOfInt32s(values: usize, count: u32, bounds: usize): void {
  const end = values + 4 * count;
  let lows = v128.load32_splat(values);
  let highs = lows;
  let at = values;
  for (; at + 16 <= end; at += 16) {
    lows = i32x4.min_s(lows, v128.load(at));
    highs = i32x4.max_s(highs, v128.load(at));
  }
  for (; at < end; at += 4) {
    lows = i32x4.min_s(lows, v128.load32_splat(at));
    highs = i32x4.max_s(highs, v128.load32_splat(at));
  }
  lows = i32x4.min_s(lows, i32x4.shuffle(lows, lows, 2, 3, 0, 1));
  highs = i32x4.max_s(highs, i32x4.shuffle(highs, highs, 2, 3, 0, 1));
  store<i32>(bounds, min(i32x4.extract_lane(lows, 0), i32x4.extract_lane(lows, 1)));
  store<i32>(bounds, max(i32x4.extract_lane(highs, 0), i32x4.extract_lane(highs, 1)), 4);
}

export function boundsOfInt64s(values: usize, count: u32, bounds: usize): void {
  let low = load<i64>(values);
  let high = low;
  for (let at = values, end = values + 8 * count; at < end; at += 8) {
    low = min(low, load<i64>(at));
    high = max(high, load<i64>(at));
  }
  store<i64>(bounds, low);
  store<i64>(bounds, high, 8);
}

/** Both bounds are NaN if any value is. */
export function boundsOfFloats(values: usize, count: u32, bounds: usize): void {
  const end = values + 4 * count;
  let lows = v128.load32_splat(values);
  let highs = lows;
  let nans = i32x4.splat(0);
  for (let at = values; at < end; at += at + 16 <= end ? 16 : 4) {
    const some = at + 16 <= end ? v128.load(at) : v128.load32_splat(at);
    lows = f32x4.pmin(lows, some);
    highs = f32x4.pmax(highs, some);
    nans = v128.or(nans, f32x4.ne(some, some));
  }
  lows = v128.or(lows, nans);
  highs = v128.or(highs, nans);
  lows = f32x4.min(lows, i32x4.shuffle(lows, lows, 2, 3, 0, 1));
  highs = f32x4.max(highs, i32x4.shuffle(highs, highs, 2, 3, 0, 1));
  store<f32>(bounds, min(f32x4.extract_lane(lows, 0), f32x4.extract_lane(lows, 1)));
  store<f32>(bounds, max(f32x4.extract_lane(highs, 0), f32x4.extract_lane(highs, 1)), 4);
}

/** Both bounds are NaN if any value is. */
export function boundsOfDoubles(values: usize, count: u32, bounds: usize): void {
  const end = values + 8 * count;
  // Starting from the last value takes care of an odd one.
  let lows = v128.load64_splat(end - 8);
  let highs = lows;
  let nans = f64x2.ne(lows, lows);
  for (let at = values; at + 16 <= end; at += 16) {
    const pair = v128.load(at);
    lows = f64x2.pmin(lows, pair);
    highs = f64x2.pmax(highs, pair);
    nans = v128.or(nans, f64x2.ne(pair, pair));
  }
  lows = v128.or(lows, nans);
  highs = v128.or(highs, nans);
  store<f64>(bounds, min(f64x2.extract_lane(lows, 0), f64x2.extract_lane(lows, 1)));
  store<f64>(bounds, max(f64x2.extract_lane(highs, 0), f64x2.extract_lane(highs, 1)), 8);
}

/** Stores the start and the end in `bytes` of each of the two. Bytes compare as unsigned. */
export function boundsOfTexts(bytes: usize, offsets: usize, count: u32, bounds: usize): void {
  let low = offsets;
  let high = offsets;
  for (let at = offsets + 4, end = offsets + 4 * count; at < end; at += 4) {
    if (sortsBefore(bytes, at, low)) low = at;
    else if (sortsBefore(bytes, high, at)) high = at;
  }
  store<u64>(bounds, load<u64>(low));
  store<u64>(bounds, load<u64>(high), 8);
}

/** `one` and `other` are addresses of offsets. */
function sortsBefore(bytes: usize, one: usize, other: usize): bool {
  const oneStart = bytes + load<u32>(one);
  const otherStart = bytes + load<u32>(other);
  const oneLength = load<u32>(one, 4) - load<u32>(one);
  const otherLength = load<u32>(other, 4) - load<u32>(other);
  const shared = min(oneLength, otherLength);
  for (let at: u32 = 0; at < shared; at += 16) {
    const unequal = i8x16.bitmask(i8x16.ne(v128.load(oneStart + at), v128.load(otherStart + at)));
    if (unequal === 0) continue;
    const first = at + <u32>ctz(unequal);
    if (first < shared) return load<u8>(oneStart + first) < load<u8>(otherStart + first);
  }
  return oneLength < otherLength;
}

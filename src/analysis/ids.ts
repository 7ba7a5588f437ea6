// These are plain loops, because a typed array's own `map` and `filter` are several times slower.

export function pick(values: Int32Array, rows: Int32Array): Int32Array {
  const picked = new Int32Array(rows.length);
  for (let at = 0; at < rows.length; at++) picked[at] = values[rows[at]];
  return picked;
}

/** The ids in ascending order, without repeats. */
export function distinct(ids: Int32Array): Int32Array {
  const sorted = ids.toSorted();
  let length = 0;
  for (let at = 0; at < sorted.length; at++)
    if (length === 0 || sorted[at] !== sorted[length - 1]) sorted[length++] = sorted[at];
  return sorted.subarray(0, length);
}

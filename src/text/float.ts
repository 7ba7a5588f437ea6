export const LEAST_NORMAL_FLOAT = 2 ** -126;

/** The shortest text that reads back as the same double. */
export function doubleText(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

/** The shortest text that reads back as the same float, whether or not the reader goes through a double. */
export function floatText(value: number): string {
  if (value === 0 || !Number.isFinite(value)) return doubleText(value);
  // Six digits always survive in a normal float, so a shorter spelling shows there as trailing zeros.
  for (let digits = Math.abs(value) < LEAST_NORMAL_FLOAT ? 1 : 6; ; digits++) {
    const text = value.toPrecision(digits);
    const double = Number(text);
    if (Math.fround(double) === value && (!isFloatTie(double) || breakFloatTie(double, text) === value)) {
      return String(double);
    }
  }
}

/** Whether a double lies midway between two floats, where rounding a decimal twice can go wrong. */
export function isFloatTie(double: number): boolean {
  const near = Math.fround(double);
  const far = 2 * double - near;
  return near !== double && Number.isFinite(near) && Math.fround(far) === far;
}

/** The float nearest to `text`, whose nearest double is the tie `double`. */
export function breakFloatTie(double: number, text: string): number {
  const near = Math.fround(double);
  const [written, tie] = [significantDigits(text), significantDigits(double.toPrecision(100))];
  if (written === tie) return near;
  return written > tie === Math.abs(near) > Math.abs(double) ? near : 2 * double - near;
}

/** The digits of a decimal number, without its exponent and the zeros at either end. */
export function significantDigits(text: string): string {
  const digits = text.replace(/e.*|\D/gi, '');
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return digits.slice(0, end).replace(/^0+/, '');
}

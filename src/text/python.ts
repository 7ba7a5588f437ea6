// Values as Python prints them, which is how pandas writes a list and NetworkX an edge's attributes.

const STRING = String.raw`'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"`;
/** NumPy 2 prints a scalar within its type, as in `np.float64(0.5)`. */
const NUMPY_SCALAR = new RegExp(String.raw`(${STRING})|\bnp\.\w+\((${STRING}|[-+.\w]+)\)`, 'gs');
const TOKEN = new RegExp(String.raw`${STRING}|,\s*\)|[()]|(?<![\w.])[A-Za-z][\w.]*`, 'gs');
const ESCAPE = /\\(x[\da-f]{2}|u[\da-f]{4}|U00(?:0[\da-f]|10)[\da-f]{4}|.)/gs;
const ESCAPED: Record<string, string> = { n: '\n', r: '\r', t: '\t', '\\': '\\', "'": "'", '"': '"' };
const AS_JSON = new Map([
  ['True', 'true'],
  ['np.True_', 'true'],
  ['False', 'false'],
  ['np.False_', 'false'],
  ['None', 'null'],
  ['nan', 'NaN'],
  ['inf', 'Infinity'],
  ['(', '['],
]);

/** The JSON for a literal, with tuples as arrays. What JSON has no spelling for stays, for its parser to refuse. */
export function pythonToJson(literal: string): string {
  return withoutNumpy(literal).replace(TOKEN, (token) => {
    if (/^['"]/.test(token)) return JSON.stringify(unquote(token));
    return token.endsWith(')') ? ']' : (AS_JSON.get(token) ?? token);
  });
}

const COMMA_ITEM = new RegExp(String.raw`\s*((?:${STRING})\s*|[^\s,'"[\]{}][^,[\]{}]*)(,(?!\s*$)|$)`, 'gsy');
const SPACED_ITEM = new RegExp(String.raw`\s*(${STRING}|[^\s,'"[\]{}]+)(\s+|$)`, 'gsy');

/**
 * The items of a list as Python (`['a', None]`), NumPy (`['a' 'b']`) or DuckDB (`[a, NULL]`) prints it, or nothing
 * if the text is no such list. With `isText`, a space between bare words belongs to the item.
 */
export function bracketItems(text: string, isText: boolean): (string | null)[] | undefined {
  const inner = /^\[(.*)\]$/s.exec(withoutNumpy(text.trim()))?.[1].trim();
  if (inner === undefined) return undefined;
  for (const pattern of isText ? [COMMA_ITEM, SPACED_ITEM] : [SPACED_ITEM, COMMA_ITEM]) {
    const matches = [...inner.matchAll(pattern)];
    if (matches.reduce((sum, [whole]) => sum + whole.length, 0) < inner.length) continue;
    const items = matches.map(([, item]) => item.trimEnd());
    // NumPy leaves out the middle of a long array.
    if (pattern === SPACED_ITEM && items.includes('...')) return undefined;
    return items.map((item) => {
      if (/^['"]/.test(item)) return unquote(item);
      return /^(None|NULL|null|<NA>)$/.test(item) ? null : item;
    });
  }
}

function withoutNumpy(literal: string): string {
  return literal.includes('np.') ? literal.replace(NUMPY_SCALAR, '$1$2') : literal;
}

function unquote(quoted: string): string {
  return quoted.slice(1, -1).replace(ESCAPE, (whole, code: string) => {
    return code.length > 1
      ? String.fromCodePoint(Number.parseInt(code.slice(1), 16))
      : (ESCAPED[code] ?? whole);
  });
}

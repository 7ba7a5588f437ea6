// The text form of a condition, such as `age >= 18 and (city in (Oslo, 'New York') or :admin)`.
import { GraphArError, quote } from '../../../errors.js';
import type { StoredTable } from '../../table/index.js';
import type { Condition, ConditionValue } from './condition.js';

const COMPARISONS = new Map([
  ['=', 'eq'],
  ['==', 'eq'],
  ['!=', 'ne'],
  ['<>', 'ne'],
  ['<', 'lt'],
  ['<=', 'lte'],
  ['>', 'gt'],
  ['>=', 'gte'],
]);
/** Quoted text, a sign, a bare word, or a character that can start none of them. */
const TOKEN = /'(?:[^']|'')*'|"(?:[^"]|"")*"|[<>=!]=|<>|[<>=(),:]|[^\s<>=!(),:'"][^\s<>=!(),'"]*|\S/g;
const QUOTED = /^(['"]).*\1$/s;
const SIGN = /^[<>=!(),:'"]/;
const DECIMAL = /^([+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|Infinity)|NaN)$/;
const MAX_BRACKETS = 100;

/** A value is read as the type that its column has in `table`, so quotes are needed only around signs and spaces. */
export function parseCondition(text: string, table: StoredTable): Condition {
  return new ConditionParser(text, table).parse();
}

class ConditionParser {
  readonly #tokens: string[];
  #at = 0;

  constructor(
    private readonly text: string,
    private readonly table: StoredTable,
  ) {
    this.#tokens = text.match(TOKEN) ?? [];
  }

  parse(): Condition {
    const condition = this.#alternatives(0);
    if (this.#at < this.#tokens.length) throw this.#expected('"and", "or" or nothing more');
    return condition;
  }

  #alternatives(depth: number): Condition {
    return { or: this.#series('or', () => ({ and: this.#series('and', () => this.#term(depth)) })) };
  }

  #term(depth: number): Condition {
    if (depth > MAX_BRACKETS)
      throw new GraphArError('INVALID_ARGUMENT', `the condition is nested over ${MAX_BRACKETS} deep`);
    if (this.#accept('not')) return { not: this.#term(depth + 1) };
    if (this.#accept(':')) return { label: this.#word('a label') };
    if (!this.#accept('(')) return this.#test(this.#word('a property'));
    const inner = this.#alternatives(depth + 1);
    this.#require(')');
    return inner;
  }

  #test(column: string): Condition {
    const comparison = COMPARISONS.get(this.#tokens[this.#at]);
    if (comparison) {
      this.#at++;
      return { column, [comparison]: this.#value(column) };
    }
    if (this.#accept('is')) {
      const isNull = !this.#accept('not');
      this.#require('null');
      return { column, isNull };
    }
    const isNegated = this.#accept('not');
    if (!this.#accept('in')) throw this.#expected('a comparison such as = or <, "in" or "is null"');
    this.#require('(');
    const member = { column, in: this.#series(',', () => this.#value(column)) };
    this.#require(')');
    return isNegated ? { not: member } : member;
  }

  #value(column: string): ConditionValue {
    if (this.#accept('null'))
      throw new GraphArError(
        'INVALID_ARGUMENT',
        `nothing equals null; write "is null", or 'null' for the text`,
        {
          column,
        },
      );
    const text = this.#word('a value');
    const { type } = this.table.field(column);
    if (!DECIMAL.test(text)) return text;
    // A float is printed as 0.1, so that text must find it, although it is another number than the double 0.1.
    if (type === 'float') return Math.fround(Number(text));
    return type === 'double' ? Number(text) : text;
  }

  #series<Item>(separator: string, read: () => Item): Item[] {
    const items = [read()];
    while (this.#accept(separator)) items.push(read());
    return items;
  }

  #word(what: string): string {
    const token = this.#tokens[this.#at] ?? '';
    const mark = QUOTED.exec(token)?.[1];
    if (!mark && (token === '' || SIGN.test(token))) throw this.#expected(what);
    this.#at++;
    return mark ? token.slice(1, -1).replaceAll(mark + mark, mark) : token;
  }

  #accept(token: string): boolean {
    const isNext = this.#tokens[this.#at]?.toLowerCase() === token;
    if (isNext) this.#at++;
    return isNext;
  }

  #require(token: string): void {
    if (!this.#accept(token)) throw this.#expected(quote(token));
  }

  #expected(what: string): GraphArError {
    const token = this.#tokens.at(this.#at);
    const place = token === undefined ? 'at its end' : `where it has ${quote(token)}`;
    return new GraphArError('INVALID_ARGUMENT', `the condition ${quote(this.text)} needs ${what} ${place}`);
  }
}

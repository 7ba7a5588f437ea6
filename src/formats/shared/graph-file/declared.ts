// The attributes that GraphML and GEXF declare before they use them.
import { type Guess, listGuess } from '../../../column/index.js';
import type { GraphElement } from './collector.js';

export interface DeclaredAttribute {
  readonly name: string;
  readonly type: Guess;
  default?: string;
}

/** Java's names, which both formats use, and Gephi's. A value of any other type is kept as text. */
const TYPES = new Map<string, Guess>([
  ['boolean', 'bool'],
  ['byte', 'int32'],
  ['short', 'int32'],
  ['int', 'int32'],
  ['integer', 'int32'],
  ['long', 'int64'],
  ['float', 'float'],
  ['double', 'double'],
]);
/** A double holds every whole number of this many digits. */
const SAFE_DIGITS = 15;

export function declaredType(name = 'string', isList = false): Guess {
  const type = TYPES.get(name.toLowerCase()) ?? 'string';
  return isList ? listGuess(type) : type;
}

/** Blank text is null, unless the attribute is a string. */
export function setDeclared(element: GraphElement, { name, type }: DeclaredAttribute, given: string): void {
  const text = type === 'string' ? given : given.trim();
  if (text === '' && type !== 'string') return;
  // NetworkX declares a name twice if it has whole numbers and fractions, and small ones then make one double.
  element.set(name, text, type === 'int64' && text.length <= SAFE_DIGITS ? 'int53' : type);
}

/** `attributes` are those that have a default. */
export function setDefaults(element: GraphElement, attributes: readonly DeclaredAttribute[]): void {
  for (const attribute of attributes)
    if (!element.values.has(attribute.name)) setDeclared(element, attribute, attribute.default ?? '');
}

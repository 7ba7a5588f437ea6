/**
 * A label, relationship type or property as a query names it. Cypher undoes `\u` escapes before it looks for
 * the closing backtick, so each backslash is itself written as one.
 */
export function quoteName(name: string): string {
  return `\`${name.replaceAll('\\', '\\u005C').replaceAll('`', '``')}\``;
}

import { GraphArError, quote } from '../errors.js';

/** The only one of `columns` that has this name. */
export function findColumn<Named extends { readonly name: string }>(
  columns: readonly Named[],
  name: string,
): Named {
  const [found, namesake] = columns.filter((column) => column.name === name);
  if (namesake) throw new GraphArError('SCHEMA_MISMATCH', 'two columns have this name', { column: name });
  if (found) return found;
  const present = columns.map((column) => quote(column.name)).join(', ');
  throw new GraphArError('SCHEMA_MISMATCH', `no such column; there are ${present || 'none'}`, {
    column: name,
  });
}

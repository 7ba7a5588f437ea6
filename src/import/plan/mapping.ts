// Decides how each property's column is parsed.
import { isListType, itemType } from '../../column/index.js';
import { quote } from '../../errors.js';
import type { Respelling } from '../sources/header.js';
import { type TableColumn, type TypedProperty, typeToParse } from './column-types.js';
import type { PlannedColumn, SourceMapping } from './plan.js';
import type { Assignment, Planning } from './planning.js';

export async function mappingOf(
  assignment: Assignment,
  properties: readonly TypedProperty[],
  planning: Planning,
): Promise<SourceMapping> {
  const { table, others, selection, typeLabel } = assignment;
  const own = new Set(assignment.properties);
  const columns: PlannedColumn[] = [];
  const respellings = new Map<string, Respelling>();
  for (const property of properties) {
    const { name } = property;
    const found = property.columns.find(({ heading }) => own.has(heading));
    if (!found) continue;
    if (found.heading.parts) {
      columns.push(await keyColumnOf(found, property));
      continue;
    }
    const respelling = await respellingFor(found, property, planning);
    if (respelling) respellings.set(name, respelling);
    const text = isListType(property.type) ? 'list<string>' : 'string';
    const type = respelling ? text : typeToParse(property, found);
    const isChecked = !respelling && (await isParsedExactly(found, property));
    columns.push({
      ...(await table.column(found.heading, name, type, isChecked)),
      stated: !property.inferred,
    });
  }
  return { source: table.source, columns: [...columns, ...others], selection, typeLabel, respellings };
}

/** The columns of a key of several are parsed as their properties are, so that the key spells the stored values. */
async function keyColumnOf({ table, heading }: TableColumn, key: TypedProperty): Promise<PlannedColumn> {
  const parts = [];
  for (const [nth, part] of (heading.parts ?? []).entries()) {
    const property = key.parts?.[nth];
    const isChecked = property !== undefined && (await isParsedExactly({ table, heading: part }, property));
    parts.push({
      ...(await table.column(part, part.name, property?.type ?? 'string', isChecked)),
      stated: true,
    });
  }
  return { at: heading.at, name: key.name, type: 'string', parts };
}

/** Whether a value that the first rows did not foretell must restart the import, and not be parsed leniently. */
async function isParsedExactly(
  { table, heading }: TableColumn,
  { type, inferred, isStated }: TypedProperty,
): Promise<boolean> {
  if (heading.respelling?.kind === 'boolean')
    return type === 'bool' && !isStated && table.infer(heading).type === 'bool';
  return (
    inferred && type !== 'string' && !(type === 'int64' && (await table.holdsRespelledIntegers(heading)))
  );
}

/** The header's rule for a column, if its values need it. A stated type replaces all of the rule but a time zone. */
async function respellingFor(
  { table, heading }: TableColumn,
  { type, isStated }: TypedProperty,
  { sources }: Planning,
): Promise<Respelling | undefined> {
  const { respelling } = heading;
  const isText = table.source.format === 'csv' || table.infer(heading).type === 'string';
  if (!respelling || !isText) return undefined;
  const sampled = async () => [...(await table.sample([heading]))[0].sample.values];
  if (respelling.kind === 'datetime') {
    if (itemType(type) !== 'timestamp') return undefined;
    const mayNameZones = table.infer(heading).type === 'string';
    const isZoned =
      respelling.setting || (mayNameZones && (await sampled()).some((value) => value.endsWith(']')));
    return isZoned ? respelling : undefined;
  }
  if (isStated) return undefined;
  if (respelling.kind !== 'boolean') return respelling;
  if (itemType(type) !== 'bool' || table.infer(heading).type === type) return undefined;
  const values = await sampled();
  if (values.some((value) => value.includes('1')) || table.infer(heading).type === 'int64') {
    const advice = `to read it as true, pass --type ${heading.name}=${type}`;
    sources.context.warn(
      `${table.file}: 1 in ${quote(heading.text)} is false, as it is to Neo4j and Neptune; ${advice}`,
    );
  }
  return respelling;
}

import { canCast } from '../convert/index.js';
import { GraphArError, quote } from '../errors.js';
import { fieldOf, type GraphInfo, isSameEdge, type TypeInfo } from '../info/index.js';

/** Refuses a destination that asks for anything that the source cannot give, and lists all of it. */
export function checkCompatible(source: GraphInfo, dest: GraphInfo): void {
  const faults = [
    ...dest.vertices.flatMap((vertex) => {
      const from = source.vertices.find(({ type }) => type === vertex.type);
      const labels = vertex.labels.filter((label) => from && !from.labels.includes(label));
      return [
        ...propertyFaults(from, vertex),
        ...labels.map((label) => `its ${vertex.title} has no label ${quote(label)}`),
      ];
    }),
    ...dest.edges.flatMap((edge) =>
      propertyFaults(
        source.edges.find((one) => isSameEdge(one, edge)),
        edge,
      ),
    ),
  ];
  if (faults.length === 0) return;
  const reason = `the source cannot give what this defines: ${faults.join('; ')}`;
  throw new GraphArError('SCHEMA_MISMATCH', reason, { file: dest.location });
}

function propertyFaults(from: TypeInfo | undefined, to: TypeInfo): string[] {
  if (!from) return [`it has no ${to.title}`];
  return to.properties.flatMap((property) => {
    const name = quote(property.name);
    if (!from.containProperty(property.name)) return [`its ${to.title} has no property ${name}`];
    const [had, wanted] = [fieldOf(from.getProperty(property.name)), fieldOf(property)];
    if (wanted.untyped)
      return [`${name} of ${to.title} is a list of no stated type; name one, as in list<int64>`];
    return canCast(had.type, wanted.type)
      ? []
      : [`${name} of its ${to.title} is ${had.type}, which cannot become ${wanted.type}`];
  });
}

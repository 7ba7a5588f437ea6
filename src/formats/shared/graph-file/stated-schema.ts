// What these formats cannot say of a graph. An export puts it in an attribute of the graph, which NetworkX hands on.
import { type DataType, isDataType } from '../../../column/index.js';
import { GraphArError } from '../../../errors.js';

export const SCHEMA_ATTRIBUTE = 'graphar';
/** TinkerPop's names for the attributes that hold the types. */
export const [VERTEX_TYPE, EDGE_TYPE] = ['labelV', 'labelE'];

export type StatedProperties = readonly (readonly [name: string, type: DataType])[];

export interface StatedSchema {
  /** Each id is `TYPE:KEY`, because two types share a key. Otherwise it is the key. */
  readonly prefixed: boolean;
  /** The first property of each is its key. */
  readonly vertices: readonly {
    readonly type: string;
    readonly labels: readonly string[];
    readonly properties: StatedProperties;
  }[];
  readonly edges: readonly {
    readonly srcType: string;
    readonly edgeType: string;
    readonly dstType: string;
    readonly directed: boolean;
    readonly properties: StatedProperties;
  }[];
}

/** A colon in the type is escaped, so that two vertices never get one id. */
export function idPrefix(type: string): string {
  return `${type.replace(/[%:]/g, encodeURIComponent)}:`;
}

export function parseStatedSchema(text: string): StatedSchema {
  const areTexts = (values: readonly unknown[]) => values.every((value) => typeof value === 'string');
  const areSound = (properties: StatedProperties) =>
    properties.every(([name, type]) => areTexts([name, type]) && isDataType(type));
  try {
    const schema: StatedSchema = JSON.parse(text);
    const vertices = schema.vertices.every(
      ({ type, labels, properties }) =>
        areTexts([type, properties[0][0]]) && areTexts(labels) && areSound(properties),
    );
    const types = new Set(schema.vertices.map(({ type }) => type));
    const edges = schema.edges.every(
      ({ srcType, edgeType, dstType, properties }) =>
        types.has(srcType) && types.has(dstType) && areTexts([edgeType]) && areSound(properties),
    );
    if (vertices && edges) return schema;
  } catch {
    // Whatever has another shape gets the one message below.
  }
  const reason = `the graph's attribute ${SCHEMA_ATTRIBUTE} is not as an export writes it; remove it`;
  throw new GraphArError('INVALID_VALUE', reason);
}

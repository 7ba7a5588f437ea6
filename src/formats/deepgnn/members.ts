// The JSON of a node or an edge, apart from its ids.

import type { Field } from '../../column/index.js';
import { type Batch, getColumn, isNull } from '../../column/index.js';
import { quote } from '../../errors.js';
import { isInteger } from '../shared/learning/numbered-graph.js';
import { numbersAt, unfit } from '../shared/learning/write-lines.js';
import { type Feature, planFeatures } from './features.js';
import { TIME_FIELDS } from './names.js';

/** What the type and the weight are called, in JSON and as properties. */
interface MemberKeys {
  readonly type: string;
  readonly weight: string;
}

export interface Members {
  /** For the legend: what each number and feature stands for. */
  readonly legend: object;
  /** Gives nothing for a row in which every value is null, its type included. */
  jsonAt(batch: Batch, row: number): string | undefined;
}

/** Plans the members of all vertex types, or of all edge types. */
export function planMembers(
  types: readonly { readonly subject: string; readonly fields: readonly Field[] }[],
  keys: MemberKeys,
  warnOnce: (message: string) => void,
): Members[] {
  const isOwnKey = (field: Field) => {
    // With several types, the number must identify the type, so a property cannot supply it.
    if (field.name === keys.type) return isInteger(field) && types.length === 1;
    if (field.name === keys.weight)
      return isInteger(field) || field.type === 'float' || field.type === 'double';
    return isInteger(field) && TIME_FIELDS.some(({ name }) => name === field.name);
  };
  const features = planFeatures(types.map(({ fields }) => fields.filter((field) => !isOwnKey(field))));

  return types.map(({ subject, fields }, position): Members => {
    const own = fields.filter(isOwnKey).map(({ name }) => name);
    const [hasType, hasWeight] = [own.includes(keys.type), own.includes(keys.weight)];
    const times = own.filter((name) => name !== keys.type && name !== keys.weight);
    const featuresAt = featureWriter(features[position], (name) =>
      warnOnce(
        `${subject}: DeepGNN cannot read an empty list, so those of ${quote(name)} are written as absent`,
      ),
    );
    const places = features[position].map(({ key, id, properties }) => [properties[0], { key, id }]);
    return {
      legend: {
        name: subject,
        [keys.type]: hasType ? undefined : position,
        features: Object.fromEntries(places),
      },
      jsonAt(batch, row) {
        const type = hasType ? numbersAt(batch, keys.type, row) : position;
        if (type === undefined) {
          if (fields.every(({ name }) => isNull(getColumn(batch, name), row))) return undefined;
          throw unfit('it is null, but a row with other values needs a type', keys.type);
        }
        const weight = hasWeight ? numbersAt(batch, keys.weight, row) : 1;
        if (weight === undefined) warnOnce(`${subject}: a null ${quote(keys.weight)} is written as 1`);
        let json = `"${keys.type}":${type},"${keys.weight}":${weight ?? 1}`;
        for (const name of times) {
          const time = numbersAt(batch, name, row);
          if (time) json += `,"${name}":${time}`;
        }
        return json + featuresAt(batch, row);
      },
    };
  });
}

function featureWriter(features: readonly Feature[], onEmpty: (property: string) => void) {
  const groups = [...new Set(features.map(({ key }) => key))].map((key) => ({
    key,
    members: features.filter((feature) => feature.key === key),
  }));
  return (batch: Batch, row: number): string => {
    let json = '';
    for (const { key, members } of groups) {
      const entries: string[] = [];
      for (const { id, properties, jsonAt } of members) {
        const value = jsonAt(batch, row);
        if (value === '[]') onEmpty(properties[0]);
        else if (value !== undefined) entries.push(`"${id}":${value}`);
      }
      if (entries.length > 0) json += `,"${key}":{${entries}}`;
    }
    return json;
  };
}

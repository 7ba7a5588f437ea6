import { DEFAULT_SCALAR_STYLE_RULES, dump, SCALAR_STYLE, type ScalarStyleRule } from 'js-yaml';
import type { PropertyGroup } from './property-group.js';

export function storedGroups(groups: readonly PropertyGroup[]): object[] | undefined {
  const stored = groups.map(({ prefix, fileType, properties }) => ({
    prefix,
    file_type: fileType,
    properties: properties.map(({ name, dataType, isPrimary, isNullable, cardinality }) => ({
      name,
      data_type: dataType,
      is_primary: isPrimary,
      is_nullable: isNullable,
      cardinality: cardinality === 'single' ? undefined : cardinality,
    })),
  }));
  return unlessEmpty(stored);
}

export function unlessEmpty<List extends readonly unknown[]>(list: List): List | undefined {
  return list.length > 0 ? list : undefined;
}

/** The C++ parser knows neither single quotes nor block scalars, and trips on much plain punctuation. */
const quoteUnlessSimple: ScalarStyleRule = (layout) => {
  if (!/^\w[\w./<>-]*$/.test(layout.node.value)) layout.style = SCALAR_STYLE.DOUBLE_QUOTED;
};

export function toYaml(document: object): string {
  const text = dump(document, {
    noRefs: true,
    skipInvalid: true,
    lineWidth: -1,
    quoteStyle: 'double',
    scalarStyleRules: [quoteUnlessSimple, ...Object.values(DEFAULT_SCALAR_STYLE_RULES)],
  });
  // The C++ parser refuses any byte above "}". Those are all within double quotes by now.
  return text.replace(/[^\n -}]/gu, (character) => {
    const hex = (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
    return hex.length > 4 ? `\\U${hex.padStart(8, '0')}` : `\\u${hex.padStart(4, '0')}`;
  });
}

import { quote } from '../errors.js';
import type { AdjList } from './adj-list.js';
import type { PropertyGroup } from './property-group.js';
import type { EdgeInfoInit } from './type-info.js';
import type { Warn, YamlNode } from './yaml-node.js';

interface ParsedList {
  readonly node: YamlNode;
  readonly list: AdjList;
  readonly groups: readonly PropertyGroup[];
}

/**
 * Before GraphAr 0.11 each list had its own groups. The edge type takes those of the list with the most
 * properties, and a list that stores the same properties differently keeps its own. A list that lacks some
 * is left out: the others hold the same edges, and reading it would lose values.
 */
export function liftGroups(
  lists: readonly ParsedList[],
  topLevel: readonly PropertyGroup[],
  warn: Warn,
): Pick<EdgeInfoInit, 'adjLists' | 'propertyGroups'> {
  if (topLevel.length > 0) {
    for (const { node, groups } of lists)
      if (groups.length > 0 && !areEqual(groups, topLevel))
        warn(node.message("the list's own property_groups are ignored, as the edge type has others"));
    return { adjLists: lists.map(({ list }) => list), propertyGroups: topLevel };
  }
  const columns = (groups: readonly PropertyGroup[]) =>
    groups.flatMap((group) => group.properties.map(({ name, dataType }) => `${quote(name)} (${dataType})`));
  const fullest = lists.reduce(
    (a, { groups }) => (columns(groups).length > columns(a).length ? groups : a),
    topLevel,
  );
  const all = new Set(columns(fullest));
  const adjLists = lists.flatMap(({ node, list, groups }) => {
    const own = columns(groups);
    const stray = own.find((column) => !all.has(column));
    if (stray)
      throw node.error(
        `${list.type} has the property ${stray}, and no list has all properties; keep one of the lists in this file`,
        'UNSUPPORTED',
      );
    if (own.length < all.size) {
      warn(node.message(`${list.type} lacks properties that another list has, so it is not used`));
      return [];
    }
    return [areEqual(groups, fullest) ? list : list.with({ ownGroups: groups })];
  });
  return { adjLists, propertyGroups: fullest };
}

function areEqual(a: readonly PropertyGroup[], b: readonly PropertyGroup[]): boolean {
  return a.length === b.length && a.every((group, at) => group.equals(b[at]));
}

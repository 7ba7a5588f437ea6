import { FILE_TYPES, type FileType } from '../codec/index.js';
import { checkOptionNames, oneOf } from '../runtime/index.js';
import { checkPrefix } from './paths.js';
import { PropertyGroup, type PropertyGroupInit } from './property-group.js';
import { checkField } from './rules.js';

/** The four ways to store a type's edges. */
export const ADJ_LIST_TYPES = Object.freeze([
  'ordered_by_source',
  'ordered_by_dest',
  'unordered_by_source',
  'unordered_by_dest',
] as const);

/** Which endpoint a list is partitioned by, and whether it is sorted by it and has offsets. */
export type AdjListType = (typeof ADJ_LIST_TYPES)[number];

/** What an {@link AdjList} is built from. */
export interface AdjListInit {
  readonly type: AdjListType;
  /** Default: `parquet`. */
  readonly fileType?: FileType;
  /** Default: the type's name. */
  readonly prefix?: string;
  /** @internal */
  readonly ownGroups?: readonly PropertyGroupInit[];
}

/** One stored copy of a type's edges. */
export class AdjList {
  readonly type: AdjListType;
  readonly ordered: boolean;
  readonly alignedBy: 'src' | 'dst';
  /** The format of the list's id and offset chunks. */
  readonly fileType: FileType;
  /** The list's folder within its edge type's. Ends in `/`. */
  readonly prefix: string;
  /**
   * Before GraphAr 0.11 each list had its own groups. Set where they are stored unlike the edge type's.
   * @internal
   */
  declare readonly ownGroups?: readonly PropertyGroup[];

  constructor(init: AdjListInit) {
    checkOptionNames('an adjacency list', init, [
      'type',
      'fileType',
      'prefix',
      'ordered',
      'alignedBy',
      'ownGroups',
    ]);
    const { type, fileType = 'parquet', prefix = type, ownGroups } = init;
    this.type = checkField(type, oneOf(ADJ_LIST_TYPES), 'the adjacency list type');
    this.ordered = type.startsWith('ordered');
    this.alignedBy = type.endsWith('source') ? 'src' : 'dst';
    this.fileType = checkField(fileType, oneOf(FILE_TYPES), 'the file type');
    this.prefix = checkPrefix(prefix);
    if (ownGroups) this.ownGroups = PropertyGroup.siblings(ownGroups);
    Object.freeze(this);
  }

  /** A copy with some fields changed. */
  with(changes: Partial<AdjListInit>): AdjList {
    return new AdjList({ ...this, ...changes });
  }
}

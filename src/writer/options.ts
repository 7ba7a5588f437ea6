import { COMPRESSIONS, type Compression } from '../codec/index.js';
import type { BadRow } from '../column/index.js';
import { ENDPOINT_POLICIES, type EndpointPolicy } from '../index/index.js';
import {
  CALL_RULES,
  CALLBACK,
  type CallOptions,
  FLAG,
  OBJECT,
  oneOf,
  POSITIVE,
  RESOURCE_RULES,
  type ResourceOptions,
  type Rules,
} from '../runtime/index.js';
import type { Store } from '../store/index.js';

/** What every call that writes an archive takes. */
export interface WriteOptions extends CallOptions, ResourceOptions {
  /** Where the locations are, if not in the store that their form implies. */
  readonly store?: Store;
  /** Replaces the archive's files if it has any. Other files in its folder stay. */
  readonly overwrite?: boolean;
  /** Of Parquet and ORC chunks. Default: `zstd`. */
  readonly compression?: Compression;
  /** Delta-encodes ids and offsets in Parquet. Default: true. Spark 3.2 needs false. */
  readonly deltaEncoding?: boolean;
  /** How many versions the archive keeps, the newest included. It remembers the number. At first: 1. */
  readonly keepVersions?: number;
}

/** What to do about rows that cannot be written. By default, any such row fails the write. */
export interface RowOptions {
  /** For an edge whose key matches no vertex: fail, leave the edge out, or add a vertex that has only its key. */
  readonly onMissingEndpoint?: EndpointPolicy;
  /** Hears of each row with a bad value or key, which is then left out instead of failing the write. */
  readonly onBadRow?: (row: BadRow) => void | Promise<void>;
}

/** What a write did. */
export interface WriteReport {
  /** How many vertices each written type now has. */
  readonly vertices: Readonly<Record<string, number>>;
  /** How many edges each written type, as `SRC:EDGE:DST`, now has. */
  readonly edges: Readonly<Record<string, number>>;
  /** Edges left out by `onMissingEndpoint: 'skip'`. */
  readonly skippedEdges: number;
  /** Vertices added by `onMissingEndpoint: 'create'`. */
  readonly createdVertices: number;
  /** Rows given to `onBadRow`. */
  readonly badRows: number;
}

export const WRITE_RULES: Rules<WriteOptions> = {
  store: OBJECT,
  overwrite: FLAG,
  compression: oneOf(COMPRESSIONS),
  deltaEncoding: FLAG,
  keepVersions: POSITIVE,
  ...RESOURCE_RULES,
  ...CALL_RULES,
};

export const ROW_RULES: Rules<RowOptions> = {
  onMissingEndpoint: oneOf(ENDPOINT_POLICIES),
  onBadRow: CALLBACK,
};

import { type Checksum, chunkPattern, keyFilePattern } from '../archive/index.js';
import type { TableInput } from '../convert/index.js';
import { GraphArError } from '../errors.js';
import {
  type ChunkSet,
  LABEL,
  labelChunkSet,
  type PropertyGroup,
  VERTEX_INDEX,
  type VertexInfo,
  vertexGroupChunkSet,
} from '../info/index.js';
import { checkOptions, withContext } from '../runtime/index.js';
import { Folder } from '../store/index.js';
import { inputColumns } from './input.js';
import { WRITE_RULES, type WriteOptions } from './options.js';
import { UserTable } from './user-table.js';
import { inIdOrder } from './vertices/in-id-order.js';
import { checkStoredCount, writeChunkSets } from './write-chunk-sets.js';
import { writeTables } from './write-tables.js';

/**
 * Writes the chunks of one vertex type. Ids come from the column `_graphArVertexIndex`, or else from row
 * order. Each call reads the data anew, so a stream can serve only one.
 */
export class VertexWriter {
  readonly #root: Folder;
  readonly #data: TableInput;
  readonly #options: WriteOptions;
  readonly #written = new Map<string, Checksum>();
  #count?: number;

  /** `prefix` is the folder or URL of the graph's data. */
  constructor(
    prefix: string | URL,
    readonly info: VertexInfo,
    vertices: TableInput,
    options: WriteOptions = {},
  ) {
    checkOptions('VertexWriter', options, WRITE_RULES);
    this.#root = new Folder(prefix, options.store);
    this.#data = vertices;
    this.#options = options;
  }

  /** How many vertices the data has. */
  async getVertexNum(): Promise<number> {
    if (this.#count !== undefined) return this.#count;
    const table = await UserTable.open(this.#data, this.info.title, { signal: this.#options.signal });
    this.#count = await table.countRows();
    return this.#count;
  }

  /** Writes one group, or all of them, and the vertex count. */
  async writeVertexProperties(group?: PropertyGroup): Promise<void> {
    const groups = group ? [group] : this.info.propertyGroups;
    await this.#write(groups.map((one) => vertexGroupChunkSet(this.info, one)));
  }

  /** Writes the labels of the column `:LABEL`: a list of them, or text with `;` between them. */
  async writeVertexLabels(): Promise<void> {
    if (this.info.labels.length === 0)
      throw new GraphArError('INVALID_ARGUMENT', `${this.info.title} has no labels`);
    await this.#write([labelChunkSet(this.info)], [LABEL]);
  }

  async #write(chunkSets: readonly ChunkSet[], alsoNeeded: readonly string[] = []): Promise<void> {
    const { info } = this;
    const { fields } = inputColumns(info, chunkSets);
    const hasKey = fields.some(({ name }) => name === info.getPrimaryKey());
    const patterns = [
      ...chunkSets.map(({ folder }) => chunkPattern(folder)),
      ...(hasKey ? [keyFilePattern(info)] : []),
    ];
    const target = {
      root: this.#root,
      patterns,
      data: this.#data,
      subject: info.title,
      fields,
      written: this.#written,
    };
    await withContext(this.#options, (context) =>
      writeChunkSets(context, target, this.#options, async (job, table) => {
        const ids = table.has(VERTEX_INDEX) ? [VERTEX_INDEX] : [];
        const rows = table.source([...ids, ...fields.map(({ name }) => name), ...alsoNeeded]);
        const source = ids.length > 0 ? inIdOrder(job, info, chunkSets, rows, { isDense: true }) : rows;
        const report = await writeTables(job, { vertices: [{ info, source, chunkSets }], edges: [] });
        const count = report.vertices[info.type];
        if (!this.#options.overwrite)
          await checkStoredCount(job, info.getVerticesNumFilePath(), count, 'vertices');
        this.#count = count;
      }),
    );
  }
}

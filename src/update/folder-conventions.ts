// Other programs take a folder's schema from one of its chunks, so a chunk that an update writes must be like the rest.
import { chunkPattern, type Snapshot } from '../archive/index.js';
import { type Conventions, type FileColumn, loadCodec } from '../codec/index.js';
import { type Batch, batchOf, type Field, getColumn } from '../column/index.js';
import { castColumn } from '../convert/index.js';
import { GraphArError, locate, quote } from '../errors.js';
import { type ChunkSet, edgeChunkSets, VERTEX_INDEX, vertexChunkSets } from '../info/index.js';
import type { StoredGraph } from '../reader/table/index.js';
import type { Context } from '../runtime/index.js';
import type { ChunkContent } from '../writer/index.js';

/** What one chunk tells of its folder. */
interface FolderSchema {
  readonly columns: readonly FileColumn[];
  readonly conventions: Conventions;
}

const INTEGERS: readonly unknown[] = ['int32', 'int64'];

export class FolderConventions {
  readonly #schemas = new Map<string, Promise<FolderSchema | undefined>>();
  readonly #warnings = new Set<string>();

  /** `deltaEncoding` is the caller's choice, if there is one. */
  constructor(
    private readonly context: Context,
    private readonly stored: StoredGraph,
    private readonly deltaEncoding: boolean | undefined,
  ) {}

  /** The chunk with the columns, types and spelling of the chunks that its folder has. */
  async conform(content: ChunkContent, chunkSet: ChunkSet, path: string): Promise<ChunkContent> {
    const schema = await this.#schemaOf(chunkSet, path);
    const conventions = schema?.conventions ?? (await this.#ofNewFolder(chunkSet));
    const fields = schema ? this.#fieldsLike(schema, content, chunkSet) : content.fields;
    const hasIndex = fields.some(({ name }) => name === VERTEX_INDEX);
    const deltaColumns =
      (this.deltaEncoding ?? conventions.deltas ?? true) ? content.options.deltaColumns : [];
    const retyped = fields.filter(
      ({ name, type }) => type !== content.fields.find((one) => one.name === name)?.type,
    );
    return {
      ...content,
      fields,
      batches: content.batches.map((batch) => this.#retype(batch, retyped, chunkSet)),
      firstId: hasIndex ? content.firstId : undefined,
      options: { ...content.options, deltaColumns, conventions },
      // A column that the folder has as required stays so, unless the chunk has a null in it.
      dependsOnRows: content.fields.some(
        ({ name, nullable }) => nullable !== false && conventions.columns?.get(name)?.nullable === false,
      ),
    };
  }

  #schemaOf(chunkSet: ChunkSet, path?: string): Promise<FolderSchema | undefined> {
    const schema = this.#schemas.get(chunkSet.folder) ?? readFolderSchema(this.stored.files, chunkSet, path);
    this.#schemas.set(chunkSet.folder, schema);
    return schema;
  }

  /** Whoever reads the archive's first folder of this file type must be able to read the new one too. */
  async #ofNewFolder({ fileType }: ChunkSet): Promise<Conventions> {
    const { vertices, edges } = this.stored.info;
    const first = [
      ...vertices.flatMap(vertexChunkSets),
      ...edges.flatMap((info) => info.adjLists.flatMap(({ type }) => edgeChunkSets(info, type))),
    ].find((one) => one.fileType === fileType && isTelling(one));
    const { csv, deltas } = (first && (await this.#schemaOf(first)))?.conventions ?? {};
    return { csv, deltas };
  }

  #fieldsLike({ columns, conventions }: FolderSchema, content: ChunkContent, chunkSet: ChunkSet): Field[] {
    const kept = columns.flatMap(({ name, type, fileType }) => {
      const field = content.fields.find((one) => one.name === name);
      if (!field) {
        this.#warn(
          chunkSet,
          `the definition lacks the column ${quote(name)}, so the chunks that change lose it`,
        );
        return [];
      }
      const keepsType = type !== undefined && INTEGERS.includes(type) && INTEGERS.includes(field.type);
      if (!keepsType && type !== field.type)
        this.#warn(
          chunkSet,
          `${quote(name)} is stored as ${fileType}, but the chunks that change get the definition's ${field.type}`,
        );
      const hasNull = content.batches.some((batch) => batch.columns.get(name)?.valid?.includes(0));
      const nullable = hasNull
        ? field.nullable
        : (conventions.columns?.get(name)?.nullable ?? field.nullable);
      return [{ ...field, type: keepsType ? type : field.type, nullable }];
    });
    const isNew = ({ name }: Field) => name !== VERTEX_INDEX && !columns.some((one) => one.name === name);
    return [...kept, ...content.fields.filter(isNew)];
  }

  #retype(batch: Batch, fields: readonly Field[], { folder }: ChunkSet): Batch {
    const columns = new Map(batch.columns);
    for (const { name, type } of fields.filter((field) => columns.has(field.name))) {
      try {
        columns.set(name, castColumn(getColumn(batch, name), type));
      } catch (error) {
        if (!(error instanceof GraphArError)) throw error;
        const reason = `${error.reason}, which is what this folder's chunks hold; \`graphar transform\` rewrites them`;
        const file = this.stored.files.display(folder);
        throw new GraphArError(error.code, reason, { file, column: name, value: error.value });
      }
    }
    return batchOf(batch.length, columns);
  }

  #warn({ folder }: ChunkSet, reason: string): void {
    const message = `${this.stored.files.display(folder)}: ${reason}`;
    if (!this.#warnings.has(message)) this.context.warn(message);
    this.#warnings.add(message);
  }
}

/**
 * A chunk of another writer's tells best, since an earlier release of ours may have left unlike ones beside it.
 * Otherwise the chunk that is being replaced serves, as the update reads that anyway.
 */
async function readFolderSchema(
  files: Snapshot,
  chunkSet: ChunkSet,
  replaced?: string,
): Promise<FolderSchema | undefined> {
  const paths = await files.find([chunkPattern(chunkSet.folder)]);
  const path =
    paths.find((one) => !files.isRecorded(one)) ?? paths.find((one) => one === replaced) ?? paths.at(0);
  if (path === undefined) return undefined;
  try {
    const codec = await loadCodec(chunkSet.fileType);
    const file = await codec.open(await files.open(path), chunkSet.fileFields);
    return { columns: file.columns, conventions: file.conventions?.() ?? {} };
  } catch (error) {
    throw locate(error, { file: files.display(path) });
  }
}

/** Only text shows how CSV is quoted, and only ids are ever stored as differences. */
function isTelling({ fileType, kind, fields }: ChunkSet): boolean {
  if (fileType === 'csv') return fields.some(({ type }) => type === 'string');
  return kind === 'vertex group' || kind === 'adjacency list';
}

// What the package promises for good. A name may join these lists; none may leave them.
import { readdirSync, readFileSync } from 'node:fs';
import { Command } from 'commander';
import { describe, expect, test } from 'vitest';
import { declarationsOf, packagesOf, unionOf } from './support/declarations.js';

const ENTRIES = {
  graphar: {
    values: `
      AdjList EdgeInfo EdgeReader EdgeWriter GraphArError GraphInfo GraphReader GraphTransformer
      GraphWriter HttpStore IndexGenerator MemoryStore PropertyGroup VertexIndexMapping VertexInfo
      VertexReader VertexWriter appendFiles appendGraph checkGraph exportGraph importAngel importConfig
      importDeepGnn importGraph importGraphFile inferSchema listVersions pruneVersions recoverGraph rollbackGraph
      GraphChanges diffGraphs mergeGraph updateFiles updateGraph`,
    types: `
      AdjListInit AdjListType AngelFiles AppendFilesOptions AppendOptions BadRow ByteRange CallOptions
      CheckOptions CheckReport ColumnOptions Compression Condition ConditionValue DataType DestOptions
      Direction DirectionOptions EdgeDataOptions EdgeFile EdgeIndexOptions EdgeInfoInit EndpointOptions
      EndpointPairOptions EndpointPolicy EndpointReport ErrorCode ErrorDetails ErrorPlace ExportFormat
      ExportOptions ExportReport Fault FileStatus FileType GraphFiles GraphInfoInit GraphSource
      GraphWriteOptions HttpStoreOptions ImportOptions ImportReport ImportSchema ImportedType IndexInput
      InputFormat LayoutOptions LearningImportOptions LoadOptions LookupOptions NumberingOptions
      ColumnType KeyColumns Neighbor NeighborOptions PlainOptions PlainRow PlainValue
      Progress Property PropertyGroupInit PropertyInit ReadOptions ResourceOptions RowOptions
      SaveOptions ScalarType ScanOptions SourceOptions Store TableInput TablePath TransformOptions
      VertexDataOptions VertexFile VertexId VertexInfoInit VertexKey WritableStore WriteOptions
      WriteReport GraphVersion VersionOptions AppendReport EdgeChangeOptions VertexChangeCounts CarveOptions OrderOptions ChangeCounts ChangeFiles DefinitionDifference
      DiffCounts DiffOptions DiffSummary GraphDiff MergeOptions UpdateFilesOptions UpdateOptions UpdateReport`,
    members: {
      AdjList: 'alignedBy constructor fileType ordered prefix type with',
      EdgeInfo: `
        addAdjList addPropertyGroup adjLists chunkSize constructor containAdjList containProperty
        containPropertyGroup directed dstChunkSize dstType dump edgeType getAdjList getAdjListFilePath
        getAdjListFileType getAdjListOffsetFilePath getAdjListPathPrefix getAdjListPrefix
        getAlignedChunkSize getConcatKey getEdgesNumFilePath getEdgesNumPathPrefix getOffsetPathPrefix
        getPrimaryKey getProperty getPropertyFilePath getPropertyGroup getPropertyGroupPathPrefix
        getPropertyGroups getPropertyType getVerticesNumFilePath isNullableKey isPrimaryKey isValidated
        load loadEdgeInfo prefix properties propertyGroups removeAdjList removePropertyGroup save
        srcChunkSize srcType version with`,
      EdgeReader: `
        adjListType constructor degree get info neighborRows neighbors rows readAdjListChunk readAdjListForVertexChunk
        readAllAdjList readAllEdgePropertyGroups readAllEdgePropertyGroupsForVertexChunk
        readEdgePropertyChunk readEdgePropertyGroup readEdgePropertyGroupForVertexChunk readEdges
        readEdgesForVertexChunk readEdgesNumber readEdgesOf readMultipleEdgePropertyGroups
        readMultipleEdgePropertyGroupsForVertexChunk readOffset readVertexChunkNumber readVerticesNumber
        scan`,
      EdgeWriter: `
        adjListType constructor info writeAdjList writeEdgeProperties writeEdges`,
      GraphArError: 'code column constructor count file line name reason row value',
      GraphChanges: 'appendEdges deleteEdges deleteVertices upsertEdges upsertVertices',
      GraphInfo: `
        addEdgeInfo addVertexInfo constructor dump edges extraInfo getEdgeInfo getEdgeInfos
        getVertexInfo getVertexInfos labels load loadGraphInfo location name prefix removeEdgeInfo
        removeVertexInfo save store version vertices with`,
      GraphReader: 'edges info open refresh version vertices',
      GraphTransformer: 'relayout transform',
      GraphWriter: 'putEdgeData putVertexData write',
      HttpStore: 'constructor read stat',
      IndexGenerator: `
        constructVertexIndexMapping generateDstIndexForEdges generateDstIndexForEdgesFromMapping
        generateEdgeIndexColumn generateSrcAndDstIndexForEdgesFromMapping
        generateSrcAndDstIndexUnitedlyForEdges generateSrcIndexForEdges
        generateSrcIndexForEdgesFromMapping generateVertexIndexColumn
        generateVertexIndexColumnAndIndexMapping`,
      MemoryStore: 'list move read remove stat write',
      PropertyGroup: 'constructor equals fileType prefix properties with',
      VertexIndexMapping: 'get size toTable',
      VertexInfo: `
        addPropertyGroup chunkSize constructor containProperty containPropertyGroup dump getFilePath
        getLabelFilePath getPathPrefix getPrimaryKey getProperty getPropertyGroup getPropertyType
        getVerticesNumFilePath isNullableKey isPrimaryKey isValidated labels load loadVertexInfo prefix
        properties propertyGroups removePropertyGroup save type version with`,
      VertexReader: `
        constructor findByKey get info rows readAllVertexPropertyGroups readByIds
        readMultipleVertexPropertyGroups readVertexLabels readVertexPropertyChunk
        readVertexPropertyGroup readVerticesNumber scan`,
      VertexWriter: 'constructor getVertexNum info writeVertexLabels writeVertexProperties',
    },
  },
  analysis: {
    values: `
      countDegrees countTriangles findComponents fromGraphology loadCsr readFeatures sampleNeighborhoods
      toGraphology pageRank shortestPath traverse`,
    types: `
      Csr CsrOptions DegreeOptions EdgeType FeatureOptions FromGraphologyOptions GraphInput
      GraphologyData LinkOptions Measure MeasureOptions SampleBatch SampleOptions ToGraphologyOptions
      TriangleOptions EdgeChoice GivenVertex GraphPath KeyedVertex PathOptions RankOptions RankedVertex
      Ranking ReachedVertex TraverseOptions`,
    members: {},
  },
  spark: {
    values: 'GraphTransformer importConfig importGraph sqlViews',
    types: 'Dialect SparkGraphInput SparkOptions SparkRelation SqlViewOptions',
    members: {
      GraphTransformer: 'relayout transform',
    },
  },
  s3: {
    values: 'S3Store',
    types: 'S3Credentials S3StoreOptions',
    members: {
      S3Store: 'constructor list move read remove removeBatch stat write writeStream',
    },
  },
  duckdb: {
    values: 'attachGraph',
    types: 'AttachOptions AttachedGraph SqlConnection',
    members: {},
  },
  neo4j: {
    values: 'exportNeo4j importNeo4j',
    types: 'Neo4jExportOptions Neo4jExportReport Neo4jImportOptions Neo4jOptions',
    members: {},
  },
};

const ERROR_CODES = `
  INVALID_ARGUMENT INVALID_INFO INVALID_VALUE SCHEMA_MISMATCH AMBIGUOUS_INPUT DUPLICATE_KEY NULL_KEY
  MISSING_ENDPOINT NOT_FOUND ALREADY_EXISTS CORRUPT UNSUPPORTED LIMIT_EXCEEDED LOCKED INCOMPLETE_WRITE
  IO ABORTED`;

/** Arguments and flags. A flag that takes a value has `=`, and then its choices if it has any. */
const COMMANDS = {
  append: `
    GRAPH --vertices= --edges= --key= --endpoints= --type= --ignore= --undirected=
    --on-missing-endpoint=error|skip|create --rejects= --format=parquet|orc|csv|json --adj-list=
    --vertex-chunk-size= --edge-chunk-size= --compression=zstd|zlib|snappy|none
    --no-delta-encoding --memory= --threads= --temp-dir= --input-format=csv|jsonl|json|parquet|orc|arrow|networkx
    --repeated-header=skip|keep --pad-short-rows --json-rows= --no-partitions
    --delimiter= --quote= --escape=doubled|backslash --header --no-header --skip-lines= --comment=
    --encoding= --trim --no-trim --null= --decimal-comma --no-decimal-comma --thousands= --date-format=
    --list-separator= --keep-versions= --only-writer --batch=`,
  check: 'GRAPH -p,--path= --at= --json --no-checksums --memory=',
  diff: `
    GRAPH OTHER --at= --other-at= --out= --overwrite --json --memory= --threads= --temp-dir= --only-writer`,
  export: `
    GRAPH -p,--path= --at= --database= --batch-rows= --out=
    --format=csv|json|parquet|orc|graphml|node-link|neo4j-csv|deepgnn|angel|npy|deepgnn-binary|nebula|icebug --escape-formulas --fill= --partitions= --feature-properties=
    --node-link-style= --label-property= --part-rows= --compression=zstd|zlib|snappy|none --overwrite --memory= --threads=
    --temp-dir= --only-writer`,
  get: 'GRAPH -p,--path= --at= --type= --key= --where= --columns= --limit= --json',
  import: `
    URL --database= --vertices= --edges= --key= --endpoints= --type= --ignore= --undirected=
    --on-missing-endpoint=error|skip|create --rejects= --out= -c,--config= --dry-run --graph= --deepgnn=
    --angel-edges= --angel-weighted-edges= --angel-features= --angel-labels= --order=locality --name= --format=parquet|orc|csv|json --adj-list=
    --vertex-chunk-size= --edge-chunk-size= --overwrite --compression=zstd|zlib|snappy|none
    --no-delta-encoding --memory= --threads= --temp-dir= --input-format=csv|jsonl|json|parquet|orc|arrow|networkx
    --repeated-header=skip|keep --pad-short-rows --json-rows= --no-partitions
    --delimiter= --quote= --escape=doubled|backslash --header --no-header --skip-lines= --comment=
    --encoding= --trim --no-trim --null= --decimal-comma --no-decimal-comma --thousands= --date-format=
    --list-separator= --spark= --keep-versions= --only-writer`,
  log: 'GRAPH --json',
  neighbors: 'GRAPH -p,--path= --at= -e,--edge= --key= --direction=out|in|both --json',
  path: `
    GRAPH -p,--path= --at= -e,--edge= --direction=out|in|both --weight= --from= --to= --from-type= --to-type=
    --where= --json --memory= --threads= --temp-dir=`,
  prune: 'GRAPH --keep= --only-writer',
  rank: `
    GRAPH -p,--path= --at= -e,--edge= --direction=out|in|both --weight= --top= --damping= --rounds= --json
    --save --overwrite --column= --only-writer --memory= --threads= --temp-dir=`,
  recover: 'GRAPH --only-writer',
  rollback: 'GRAPH --to= --only-writer',
  sample: `
    GRAPH -p,--path= --at= --out= --fan-out= --root-type= --key= --max-roots= -e,--edge=
    --direction=out|in|both --seed= --vertex-properties= --edge-properties= --link= --positives=
    --negatives= --format=parquet|json|tfrecord --label-property= --fill=
    --compression=zstd|zlib|snappy|none --batch-size= --overwrite
    --memory= --threads= --temp-dir= --only-writer`,
  show: `
    GRAPH -p,--path= --at= --json -v,--vertex= -e,--edge= --edge-src= --edge-dst=`,
  sql: 'GRAPH QUERY --at= --json --memory= --threads= --temp-dir=',
  stats: `
    GRAPH -p,--path= --at= --degrees --components --triangles -e,--edge= --checkpoint= --json --memory=
    --threads= --temp-dir= --save --overwrite --only-writer`,
  transform: `
    SOURCE DEST --out= --name= --format=parquet|orc|csv|json --adj-list= --vertex-chunk-size=
    --edge-chunk-size= --overwrite --compression=zstd|zlib|snappy|none --no-delta-encoding --memory=
    --threads= --temp-dir= --spark= --dry-run --at= --keep-versions= --only-writer --only= --drop=
    --rename= --where= --around= --hops= --order=locality`,
  types: 'GRAPH -p,--path= --at= --bigint',
  update: `
    GRAPH --vertices= --edges= --key= --endpoints= --type= --ignore= --undirected=
    --on-missing-endpoint=error|skip|create --rejects= --format=parquet|orc|csv|json --adj-list=
    --vertex-chunk-size= --edge-chunk-size= --compression=zstd|zlib|snappy|none
    --no-delta-encoding --memory= --threads= --temp-dir= --input-format=csv|jsonl|json|parquet|orc|arrow|networkx
    --repeated-header=skip|keep --pad-short-rows --json-rows= --no-partitions
    --delimiter= --quote= --escape=doubled|backslash --header --no-header --skip-lines= --comment=
    --encoding= --trim --no-trim --null= --decimal-comma --no-decimal-comma --thousands= --date-format=
    --list-separator= --keep-versions= --only-writer --batch= --append-edges= --delete-vertices=
    --delete-edges= --edge-key= --from= --dry-run --json`,
  view: 'GRAPH -p,--path= --at= --port=',
};

const words = (text) => text.trim().split(/\s+/).sort();
const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url), 'utf8');

test('there are no other entries or commands', () => {
  const files = Object.values(JSON.parse(read('package.json')).exports).flatMap(
    (entry) => entry.default ?? [],
  );
  expect(files.sort()).toEqual(
    Object.keys(ENTRIES)
      .map((entry) => `./dist/${entry}.js`)
      .sort(),
  );
  const commands = readdirSync(new URL('../src/cli/commands/', import.meta.url));
  expect(commands.sort()).toEqual(Object.keys(COMMANDS).map((name) => `${name}.ts`));
});

describe.each(Object.entries(ENTRIES))('the entry %s', (entry, { values, types, members }) => {
  test('has these exports, each of them in the manual', async () => {
    expect(Object.keys(await import(`../dist/${entry}.js`)).sort()).toEqual(words(values));
    expect(declarationsOf(entry).types).toEqual(words(types));
    expect(words(values).filter((name) => !read('docs/api.md').includes(`\`${name}\``))).toEqual([]);
  });

  test('has these members', () => {
    const lists = Object.entries(members).map(([name, list]) => [name, words(list)]);
    expect(declarationsOf(entry).members).toEqual(Object.fromEntries(lists));
  });

  test('has types that need no optional peer', () => {
    expect(packagesOf(entry).filter((name) => name !== 'apache-arrow')).toEqual([]);
  });
});

test('errors have these codes, each of them in the manual', () => {
  expect(unionOf('ErrorCode', 'errors.js').sort()).toEqual(words(ERROR_CODES));
  for (const code of words(ERROR_CODES)) expect(read('docs/api.md')).toContain(`\`${code}\``);
});

test.each(Object.entries(COMMANDS))('graphar %s takes these flags', async (name, promised) => {
  const command = new Command(name);
  (await import(`../src/cli/commands/${name}.ts`)).define(command);
  const flags = command.options
    .filter(({ hidden }) => !hidden)
    .map(
      ({ short, long, required, optional, argChoices = [] }) =>
        `${short ? `${short},` : ''}${long}${required || optional ? '=' : ''}${argChoices.join('|')}`,
    );
  const positions = command.registeredArguments.map((argument) => argument.name().toUpperCase());
  expect([...positions, ...flags].sort()).toEqual(words(promised));
});

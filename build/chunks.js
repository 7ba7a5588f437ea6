// Decides which modules share a file of dist/.

const ROOT = process.cwd().replaceAll('\\', '/');

const ARCHIVE = /src\/store\/resolve\.ts|^js-yaml$/;

/**
 * The parts of the library, from the ground up, by patterns for the paths of what they need. A module that imports from
 * Node needs a part that a browser never loads.
 */
const PARTS = {
  core: /./,
  cgroup: /src\/runtime\/cgroup\.ts/,
  runtime: /src\/runtime\/platform\.ts/,
  s3: /src\/store\/s3/,
  disk: /src\/store\/file\.ts/,
  archive: ARCHIVE,
  'parquet-wasm': /embedded:parquet/,
  zstd: /embedded:zstd|zstd-wasm\//,
  'zstd-stream': /embedded:unzstd/,
  bzip2: /node_modules\/unbzip2-stream\//,
  snappy: /node_modules\/hysnappy\//,
  parquet: /src\/codec\/parquet\//,
  orc: /src\/codec\/orc\//,
  // A worker needs only the first of these two, and starts sooner without YAML.
  encode: /src\/writer\//,
  writer: [/src\/writer\//, ARCHIVE],
  formats: /src\/formats\/.+\//,
  import: /src\/(import|export)\//,
  analysis: /src\/analysis\//,
  duckdb: /src\/connectors\/duckdb\//,
  neo4j: /src\/connectors\/neo4j\//,
  spark: /src\/spark\//,
  view: /^node:http$/,
};

/** What is slow to load, and so splits a part into the modules that need it and those that do not. */
const EXTRAS = { arrow: /^apache-arrow$/, xml: /^saxes$/, cli: /^commander$|src\/cli\// };

/**
 * Gives the name of the file for a module: the last part that it needs, directly or not, and its extras. Files
 * therefore never import each other in a circle. Only the imports that remain after tree shaking count, so an
 * index.ts ties nothing together.
 */
export async function chunkNamer(bundle) {
  const { output } = await bundle.generate({ preserveModules: true });
  const files = new Map(output.map((file) => [file.fileName, file]));
  const names = new Map();
  for (const { fileName, moduleIds } of output) {
    const reached = new Set([fileName]);
    for (const name of reached) for (const next of files.get(name)?.imports ?? []) reached.add(next);
    const ids = [...reached].flatMap((name) => files.get(name)?.moduleIds ?? name);
    const paths = ids.map((id) => id.replaceAll('\\', '/').replace(`${ROOT}/`, ''));
    const needed = (patterns) =>
      Object.keys(patterns).filter((name) =>
        [patterns[name]].flat().every((one) => paths.some((path) => one.test(path))),
      );
    for (const id of moduleIds) names.set(id, [needed(PARTS).at(-1), ...needed(EXTRAS)].join('-'));
  }
  return (id) => names.get(id) ?? 'core';
}

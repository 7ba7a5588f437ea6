// A writer's process. For each line of its input, which is a version's number, it commits that version and answers.
import { createInterface } from 'node:readline';
import { appendGraph, GraphWriter } from '../../../dist/graphar.js';

const [location, keepVersions, period] = process.argv.slice(2);

for await (const line of createInterface(process.stdin)) {
  const version = Number(line);
  // Each overwrite changes all keys, the YAML and the number of chunks.
  const generation = Math.floor((version - 1) / period);
  const isOverwrite = (version - 1) % period === 0;
  const ids = isOverwrite ? Array.from({ length: version + 1 }, (_, id) => id) : [version];
  const vertices = ids.map((id) => ({ key: `${generation}-${id}` }));
  const edges = ids
    .filter((id) => id > 0)
    .map((id) => ({ src: `${generation}-0`, dst: `${generation}-${id}` }));
  const rows = new GraphWriter().putVertexData('v', vertices).putEdgeData(['v', 'e', 'v'], edges);
  const options = { keepVersions: Number(keepVersions), threads: 1 };
  const size = generation % 2 === 0 ? 64 : 32;
  const layout = { name: 'g', vertexChunkSize: size, edgeChunkSize: size, adjLists: ['ordered_by_source'] };
  if (isOverwrite) await rows.write(location, { ...options, ...layout, overwrite: true });
  else await appendGraph(location, rows, options);
  console.log(version);
}

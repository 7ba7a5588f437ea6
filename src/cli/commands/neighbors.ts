import { type Command, Option } from 'commander';
import { DIRECTIONS, type Direction, neighborKeys } from '../../reader/query/index.js';
import { StoredGraph } from '../../reader/table/index.js';
import { textAt } from '../../text/index.js';
import { runCall } from '../call.js';
import { findEdgeType } from '../edge-types.js';
import { type AtFlag, addGraphArgument, graphOf, keyFlag } from '../flags.js';
import { print } from '../output.js';

interface NeighborsFlags extends AtFlag {
  readonly edge: string;
  readonly key: string | string[];
  readonly direction?: Direction;
  readonly json?: boolean;
}

export function define(command: Command): void {
  addGraphArgument(command)
    .description("print the primary keys of a vertex's neighbours, one a line")
    .requiredOption('-e, --edge <type>', 'the edge type: its name, or SRC:EDGE:DST')
    .addOption(keyFlag('--key', "the vertex's primary key").makeOptionMandatory())
    .addOption(
      new Option('--direction <way>', 'which edges to follow (default: out; both if undirected)').choices(
        DIRECTIONS,
      ),
    )
    .option('--json', 'print a JSON array')
    .action(async (_, flags: NeighborsFlags) => {
      const keys = await runCall(async ({ signal, onWarning }) => {
        const graph = await StoredGraph.open(graphOf(command), { at: flags.at, signal, onWarning });
        const edge = findEdgeType(graph.info, flags.edge);
        return neighborKeys(graph, edge, flags.key, { direction: flags.direction, signal });
      });
      const texts = Array.from({ length: keys.length }, (_, row) => textAt(keys, row));
      // Integers are written out in full, which a trip through a JavaScript number would not do.
      const asJson = (text: string | null) =>
        keys.kind.startsWith('int') ? String(text) : JSON.stringify(text);
      if (flags.json) print(`[${texts.map(asJson).join(', ')}]`);
      else if (texts.length > 0) print(texts.map((text) => text?.replaceAll('\n', '\\u000a')).join('\n'));
    });
}

import type { Command } from 'commander';
import type { PlainRow, PlainValue } from '../../convert/index.js';
import { PlainVertices, parseCondition, requireKeys } from '../../reader/query/index.js';
import { StoredGraph } from '../../reader/table/index.js';
import { runCall } from '../call.js';
import { type AtFlag, addGraphArgument, graphOf, keyFlag, wholeNumber } from '../flags.js';
import { formatTable, print, printJson } from '../output.js';

interface GetFlags extends AtFlag {
  readonly type: string;
  readonly key?: string | string[];
  readonly where?: string;
  readonly columns?: string[];
  readonly limit?: number;
  readonly json?: boolean;
}

export function define(command: Command): void {
  addGraphArgument(command)
    .description('print the vertex that has a key, or those that pass a condition')
    .requiredOption('--type <type>', 'the vertex type')
    .addOption(keyFlag('--key', "the vertex's primary key").conflicts(['where', 'limit']))
    .option('--where <condition>', 'such as "age >= 18 and city in (Oslo, Bergen)"')
    .option('--columns <names...>', 'the properties to print (default: all)')
    .option('--limit <n>', 'the most vertices to print for --where', wholeNumber)
    .option('--json', 'print a JSON object; for --where, an array of them')
    .action(async (_, flags: GetFlags) => {
      const { at, type, key, where, columns, limit, json } = flags;
      if (key === undefined && where === undefined) command.error('error: give --key or --where');
      await runCall(async ({ signal, onWarning }) => {
        const vertices = (await StoredGraph.open(graphOf(command), { at, signal, onWarning })).vertices(type);
        const plain = new PlainVertices(vertices, { columns, signal });
        if (key !== undefined) {
          const [row] = await plain.take(await requireKeys(vertices, [key], signal));
          return json ? printJson(row) : print(describeRow(row));
        }
        const batches = plain.scan({ where: parseCondition(where as string, vertices), limit, signal });
        await (json ? printJsonRows(batches) : printRows(batches));
      });
    });
}

async function printRows(batches: AsyncIterable<PlainRow[]>): Promise<void> {
  let gap = '';
  for await (const rows of batches) {
    print(gap + rows.map(describeRow).join('\n\n'));
    gap = '\n';
  }
}

/** The array is printed as it is read, a row on each line. A batch waits until it is known whether a comma follows. */
async function printJsonRows(batches: AsyncIterable<PlainRow[]>): Promise<void> {
  let waiting: string | undefined;
  for await (const rows of batches) {
    print(waiting === undefined ? '[' : `${waiting},`);
    waiting = rows.map((row) => `  ${JSON.stringify(row)}`).join(',\n');
  }
  print(waiting === undefined ? '[]' : `${waiting}\n]`);
}

function describeRow(row: PlainRow): string {
  const oneLine = (value: PlainValue) =>
    typeof value === 'string' ? value.replaceAll('\n', '\\u000a') : JSON.stringify(value);
  return formatTable(Object.entries(row).map((entry) => entry.map(oneLine))).join('\n');
}

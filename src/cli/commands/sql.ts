import { once } from 'node:events';
import type { Command } from 'commander';
import { queryGraph, type ResultRows } from '../../connectors/duckdb/index.js';
import type { ResourceOptions } from '../../runtime/index.js';
import { runCall } from '../call.js';
import { type AtFlag, addAtFlag, addResourceFlags } from '../flags.js';
import { formatTable, print } from '../output.js';

interface SqlFlags extends AtFlag, ResourceOptions {
  readonly json?: boolean;
}

export function define(command: Command): void {
  addAtFlag(command)
    .description(
      'run SQL in DuckDB on views named TYPE and SRC_EDGE_DST, with the keys of the ends in src and dst',
    )
    .argument('<graph>', 'a graph file, its folder or a URL')
    .argument('<query>', 'the statement; of several, the last one is printed')
    .option('--json', 'print an array of row objects');
  addResourceFlags(command).action(async (graph: string, query: string, { json, ...flags }: SqlFlags) => {
    const printer = json ? jsonPrinter() : tablePrinter();
    await runCall((call) =>
      queryGraph(graph, query, { ...flags, ...call }, async (rows) => {
        printer.add(rows);
        if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain');
      }),
    );
    printer.end();
  });
}

/** A result may be of any size, so it is printed as it comes. The last line is held back until its comma is known. */
function jsonPrinter() {
  let held: string | undefined;
  return {
    add({ columns, rows }: ResultRows) {
      if (rows.length === 0) return;
      const objects = rows.map((row) => Object.fromEntries(columns.map((name, at) => [name, row[at]])));
      const lines = objects.map((object) => `  ${JSON.stringify(object)}`);
      const last = lines.pop();
      print([held === undefined ? '[' : `${held},`, ...lines.map((line) => `${line},`)].join('\n'));
      held = last;
    },
    end: () => print(held === undefined ? '[]' : `${held}\n]`),
  };
}

/** The columns are aligned within each batch of rows that DuckDB gives. */
function tablePrinter() {
  let heading: readonly string[] = [];
  let hasRows = false;
  const cell = (value: unknown) =>
    typeof value === 'string' ? value.replaceAll('\n', '\\u000a') : JSON.stringify(value);
  return {
    add({ columns, rows }: ResultRows) {
      heading = columns;
      if (rows.length === 0) return;
      const lines = formatTable([columns, ...rows.map((row) => row.map(cell))]);
      print(lines.slice(hasRows ? 1 : 0).join('\n'));
      hasRows = true;
    },
    end() {
      if (!hasRows) print(heading.join('  '));
    },
  };
}

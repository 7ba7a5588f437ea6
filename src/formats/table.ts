import { angel } from './angel/format.js';
import { arrow } from './arrow/format.js';
import { csv } from './csv/format.js';
import { deepGnn, deepGnnBinary } from './deepgnn/format.js';
import { gexf } from './gexf/format.js';
import { graphml } from './graphml/format.js';
import { icebug } from './icebug/format.js';
import { json } from './json/format.js';
import { nebula } from './nebula/format.js';
import { neo4jCsv } from './neo4j-csv/format.js';
import { networkx } from './networkx/format.js';
import { nodeLink } from './node-link/format.js';
import { npy } from './npy/format.js';
import { orc } from './orc/format.js';
import { parquet } from './parquet/format.js';
import { xlsx } from './xlsx/format.js';

/** Every format, in the order that help and messages list them. Nothing else needs to name one. */
export const FORMATS = [
  csv,
  json,
  parquet,
  orc,
  arrow,
  networkx,
  xlsx,
  graphml,
  gexf,
  nodeLink,
  neo4jCsv,
  deepGnn,
  angel,
  npy,
  deepGnnBinary,
  nebula,
  icebug,
] as const;

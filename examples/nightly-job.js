// Loads a graph of payments, updates it for two nights, and takes the second night back.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { diffGraphs, importGraph, listVersions, rollbackGraph, updateFiles } from 'graphar-ts';

const HOME = 'out/nightly';
const GRAPH = `${HOME}/bank`;
/** A night that removes more than this share of the accounts is taken for a broken export. */
const MOST_REMOVED = 0.3;

/** Stands in for a file that another system exports. */
function exported(name, ...lines) {
  const path = `${HOME}/${name}`;
  writeFileSync(path, `${lines.join('\n')}\n`);
  return path;
}

async function runNight(day, { accounts, payments, closed }) {
  const files = {
    vertices: accounts && [{ type: 'account', path: accounts }],
    edges: payments && [{ edgeType: 'paid', path: payments }],
    deleteVertices: closed && [{ type: 'account', path: closed }],
    edgeKeys: { paid: ['invoice'] },
  };
  const { outcome, version } = await updateFiles(GRAPH, files, { batch: day, onWarning() {} });
  console.log(`${day}: ${outcome}, at version ${version}`);
  if (outcome !== 'committed') return;

  const { summary } = await diffGraphs(GRAPH, GRAPH, { at: version - 1 });
  const { added, changed, removed, unchanged } = summary.vertices.account;
  console.log(`  accounts: ${added} added, ${changed} changed, ${removed} removed`);
  if (removed > MOST_REMOVED * (changed + removed + unchanged)) {
    const restored = await rollbackGraph(GRAPH, version - 1);
    console.log(`  too many are gone, so version ${restored.version} restores version ${version - 1}`);
  }
}

rmSync(HOME, { recursive: true, force: true });
mkdirSync(HOME, { recursive: true });

const accounts = exported(
  'accounts.csv',
  'id,owner,plan',
  '1,Ada,free',
  '2,Bo,free',
  '3,Cy,pro',
  '4,Di,free',
);
const payments = exported('payments.csv', 'from,to,invoice,cents', '1,2,A1,500', '1,2,A2,700', '4,3,D1,250');
await importGraph(
  {
    vertices: [{ type: 'account', path: accounts }],
    edges: [{ srcType: 'account', edgeType: 'paid', dstType: 'account', path: payments }],
  },
  GRAPH,
  { keepVersions: 7 },
);

const monday = {
  accounts: exported('mon-accounts.csv', 'id,owner,plan', '2,Bo,pro', '5,Eve,free'),
  payments: exported('mon-payments.csv', 'from,to,invoice,cents', '1,2,A2,750', '5,3,E1,900'),
  closed: exported('mon-closed.csv', 'id', '4'),
};
await runNight('monday', monday);
// The scheduler missed the answer, and runs the job again.
await runNight('monday', monday);
await runNight('tuesday', { closed: exported('tue-closed.csv', 'id', '1', '2', '3') });

for (const { version, operation, vertices, edges } of await listVersions(GRAPH))
  console.log(
    `${version} ${operation}: ${vertices.account} accounts, ${edges['account:paid:account']} payments`,
  );

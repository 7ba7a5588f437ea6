// Turns a stage into the next manifest, and stages all else that its roll forward needs.

import { mapAll } from '../../runtime/index.js';
import { isYamlName } from '../../store/index.js';
import { WHOLE_FILE_BYTES } from '../block-checksums.js';
import { encodeChecksums, type FileRecord, type FileRecords, pathsOf, sameChecksum } from '../checksums.js';
import { unlessLost } from '../file-reader.js';
import { digestOf, encodeManifest, type Manifest, sortedLists } from '../manifest.js';
import { encodeJson, escapePath, STAGED_REMOVALS, stagedPath } from '../own-files.js';
import type { ConfinedFolder } from './confined-folder.js';
import { findHadoopChecksums } from './hadoop-checksums.js';
import { readIntents } from './intents.js';
import { STAGED } from './roll-forward.js';
import type { Stage, StagedRecord } from './stage.js';
import type { Tip } from './tip.js';

/** Whole files are held in memory here. */
const FEW = { count: 2 };

/** The archive's files that no manifest has recorded yet, as far as the write knows of them. */
export function unrecordedFiles({ base, included, removals }: Stage): string[] {
  const known = new Set([...pathsOf(base.records), ...included, ...removals]);
  return [...known].filter((path) => !base.manifest?.files.get(path));
}

/** Makes records for such files. That reads each of them once, unless it is small and has a checksum already. */
export async function adopt(stage: Stage, paths: readonly string[]): Promise<Map<string, StagedRecord>> {
  const { base } = stage;
  const records = new Map<string, StagedRecord>();
  const adoptOne = async (path: string) => {
    const known = base.records.get(path);
    const isNeeded = !known || known.checksum[0] > WHOLE_FILE_BYTES;
    const bytes = isNeeded ? await base.readIfPresent(path).catch(unlessLost) : undefined;
    const kind = { isForeign: !known, isDefinition: !known && isYamlName(path) };
    const record = bytes ? { ...(await stage.measure(path, bytes)), ...kind } : known;
    if (record) records.set(path, record);
  };
  await mapAll(paths, adoptOne, FEW);
  return records;
}

export interface Sealing {
  readonly tip: Tip;
  /** The version that the stage changes. There is none if the manifests no longer describe the archive. */
  readonly previous?: Manifest;
  readonly adopted: ReadonlyMap<string, StagedRecord>;
  readonly keep: number;
}

export async function seal(
  root: ConfinedFolder,
  stage: Stage,
  { tip, previous, adopted, keep }: Sealing,
): Promise<Manifest> {
  const version = tip.number + 1;
  const staged = await stage.records();
  const gone = [...stage.removals].filter((path) => !staged.has(path));
  const changed = [...gone, ...staged.keys()];
  for (const path of changed) root.assertInside(path);
  const removals = [...gone, ...(await findHadoopChecksums(root, changed))];

  const files = new Map<string, FileRecord>(previous?.files);
  for (const path of removals) files.delete(path);
  for (const [path, record] of [...adopted, ...staged]) {
    const old = previous?.files.get(path);
    // YAML may have been edited since its checksum was taken.
    const isSame = old && !old.isDefinition && sameChecksum(record.checksum, old.checksum);
    files.set(path, { ...record, since: isSame ? old.since : version });
  }
  const earlier = previous ? [...previous.earlier, previous.version] : [];
  const manifest: Manifest = {
    version,
    digest: digestOf(files),
    operation: stage.operation,
    time: keep > 1 ? new Date().toISOString() : undefined,
    keep,
    earlier: earlier.slice(Math.max(0, earlier.length - (keep - 1))),
    batches: stage.batches ?? tip.manifest?.batches ?? [],
    renumbered: stage.renumbers ? version : tip.manifest?.renumbered,
    sorted: sortedLists(files),
    files,
  };

  if (previous && keep > 1) await copyDisplaced(root, stage, previous.files, files);
  await copyEndangered(root, stage, files);
  const notes = [
    [STAGED.checksums, encodeChecksums(manifest, files)],
    [STAGED.manifest, encodeManifest(manifest)],
    ...(removals.length > 0 ? [[STAGED_REMOVALS, encodeJson(removals)] as const] : []),
  ] as const;
  await mapAll(notes, ([name, bytes]) => root.write(stage.folder + name, bytes));
  return { ...manifest, stage: stage.id };
}

/** They are copied now, not moved later: a late move from a standard path could take a newer version's file. */
async function copyDisplaced(root: ConfinedFolder, stage: Stage, before: FileRecords, after: FileRecords) {
  const displaced = [...before].filter(([path, { since }]) => after.get(path)?.since !== since);
  const copy = async ([path, record]: [string, FileRecord]) => {
    // A damaged file must not stop the write, which may be the one that mends it.
    const bytes = await stage.base.readIfPresent(path).catch(unlessLost);
    if (bytes) await stageForHistory(root, stage, path, record, bytes);
  };
  await mapAll(displaced, copy, FEW);
}

/** A writer that was presumed dead may yet remove these paths. Their copies serve readers until they are restored. */
async function copyEndangered(root: ConfinedFolder, stage: Stage, files: FileRecords) {
  const endangered = new Set((await readIntents(root)).flatMap(({ removals }) => removals));
  const copy = async ([path, record]: [string, FileRecord]) =>
    stageForHistory(root, stage, path, record, await root.require(stagedPath(stage.folder, path)));
  await mapAll(
    [...files].filter(([path]) => endangered.has(path) && stage.has(path)),
    copy,
    FEW,
  );
}

function stageForHistory(
  root: ConfinedFolder,
  stage: Stage,
  path: string,
  { since }: FileRecord,
  bytes: Uint8Array,
) {
  return root.write(`${stage.folder}${STAGED.history}${since}/${escapePath(path)}`, bytes);
}

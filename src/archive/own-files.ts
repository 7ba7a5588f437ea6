// The files that we keep beside a graph's own. docs/versions.md gives their formats.
import { GraphArError } from '../errors.js';
import type { ByteRange, Folder } from '../store/index.js';
import { isDenied } from '../store/index.js';

export const CHECKSUMS_FILE = '_graphar/checksums.json';
export const VERSIONS_FOLDER = '_graphar/versions/';
export const HISTORY_FOLDER = '_graphar/history/';
export const BLOCKS_FOLDER = '_graphar/blocks/';
export const STAGE_FOLDER = '_graphar/stage/';
export const INTENTS_FOLDER = '_graphar/intents/';
export const LOCK_FILE = '_graphar.lock';
/** The one stage that all writers shared before there were versions. */
export const SHARED_STAGE = '_graphar.stage/';

/** A stage holds the new files in this folder. */
export const STAGED_FILES = 'files/';
/** A stage lists the files to remove in this file, until they are gone. */
export const STAGED_REMOVALS = 'removals';

/** Stands for `..` under one of our folders, because a graph file may lie outside the folder of its data. */
const PARENT = '%2E%2E';

export function manifestPath(version: number): string {
  return `${VERSIONS_FOLDER}${version}.json`;
}

/** Where the file that version `since` put at `path` lies once it has been replaced. */
export function historyPath(path: string, since: number): string {
  return `${HISTORY_FOLDER}${since}/${escapePath(path)}`;
}

export function blocksPath(path: string, since: number): string {
  return `${BLOCKS_FOLDER}${since}/${path}`;
}

export function stageFolder(id: string): string {
  return `${STAGE_FOLDER}${id}/`;
}

export function stagedPath(stage: string, path: string): string {
  return stage + STAGED_FILES + escapePath(path);
}

export function escapePath(path: string): string {
  return replaceSegments(path, '..', PARENT);
}

export function unescapePath(path: string): string {
  return replaceSegments(path, PARENT, '..');
}

/** Whether a reader may ask for this path, though no definition names it. */
export function isOwnFile(path: string): boolean {
  const folders = [VERSIONS_FOLDER, HISTORY_FOLDER, BLOCKS_FOLDER, STAGE_FOLDER, SHARED_STAGE];
  const isInFolder = folders.some((folder) => path.startsWith(folder)) && !climbs(path);
  return isInFolder || path === CHECKSUMS_FILE || path === LOCK_FILE;
}

export function climbs(path: string): boolean {
  return /(^|[/\\])\.\.([/\\]|$)/.test(path);
}

export function encodeJson(value: unknown): Uint8Array {
  return new TextEncoder().encode(`${JSON.stringify(value)}\n`);
}

/** A bucket that may not be listed denies a missing file, so a refusal counts as absence. */
export function unlessDenied<Value>(request: Promise<Value>): Promise<Value | undefined> {
  return request.catch((error) => (isDenied(error) ? undefined : Promise.reject(error)));
}

export async function readText(root: Folder, path: string, range?: ByteRange): Promise<string | undefined> {
  const bytes = await unlessDenied(root.read(path, { range }));
  const text = bytes && new TextDecoder().decode(bytes);
  // Some web servers answer for a missing file with a page.
  return text === undefined || /^\s*</.test(text) ? undefined : text;
}

/** One of our own files, or nothing if it is absent. `advice` says what to do when it is damaged. */
export async function readJson<Value>(
  root: Folder,
  path: string,
  isValid: (value: Value) => boolean,
  advice: string,
): Promise<Value | undefined> {
  const text = await readText(root, path);
  if (text === undefined) return undefined;
  try {
    const value = JSON.parse(text);
    if (isValid(value)) return value;
  } catch {
    // Reported below.
  }
  throw new GraphArError('CORRUPT', `the file is damaged, or of a later format; ${advice}`, {
    file: root.display(path),
  });
}

export async function readRemovals(root: Folder, stage: string): Promise<string[]> {
  return (
    (await readJson(root, stage + STAGED_REMOVALS, isTextList, 'delete it, and check the archive')) ?? []
  );
}

export function isTextList(value: string[]): boolean {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}

function replaceSegments(path: string, segment: string, replacement: string): string {
  if (!path.includes(segment)) return path;
  return path
    .split('/')
    .map((one) => (one === segment ? replacement : one))
    .join('/');
}

import { assertSettled } from '../archive/index.js';
import { readYaml, splitLocation, type YamlNode } from '../info/index.js';
import { warn } from '../runtime/index.js';
import { isUrl, notFound } from '../store/index.js';
import { CONFIG_SCHEMA, type ImportConfig } from './config-schema.js';
import type { ImportOptions } from './options.js';

export interface ConfigFile {
  readonly values: ImportConfig;
  /** Where the config says to write the graph. */
  readonly out?: string;
  /** A path in the config, as a location. */
  locate(path: string): string;
  /** Where a mapping or list of `values` stands in the file, for an error. */
  nodeOf(value: object): YamlNode;
}

export async function readConfig(location: string | URL, options: ImportOptions): Promise<ConfigFile> {
  const { folder, name } = splitLocation(location, options.sourceStore ?? options.store);
  // The config of an export is published with its tables.
  await assertSettled(folder);
  const file = await readYaml(folder, name, options.signal);
  if (!file) throw notFound(folder.locate(name));
  const values = file.root.read(CONFIG_SCHEMA, (message) => warn(options, message));
  const { path, relative_to } = values.graphar;
  const locate = (text: string) =>
    relative_to === 'config' && !isUrl(text) && !/^([a-z]:)?[\\/]/i.test(text) ? folder.locate(text) : text;
  return {
    values,
    out: path && locate(path),
    locate,
    nodeOf: (value) => file.root.nodeOf(value),
  };
}

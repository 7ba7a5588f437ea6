import * as v from 'valibot';
import { assertSettled } from '../archive/index.js';
import type { Warn, YamlNode } from '../info/index.js';
import { readYaml, splitLocation } from '../info/index.js';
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

/** The parts of a valibot schema that say what shape a value must have. */
interface Shape extends v.GenericSchema {
  readonly wrapped?: Shape;
  readonly item?: Shape;
  readonly value?: Shape;
  readonly entries?: Readonly<Record<string, Shape>>;
  readonly options?: readonly string[];
}

export async function readConfig(location: string | URL, options: ImportOptions): Promise<ConfigFile> {
  const { folder, name } = splitLocation(location, options.sourceStore ?? options.store);
  // The config of an export is published with its tables.
  await assertSettled(folder);
  const file = await readYaml(folder, name, options.signal);
  if (!file) throw notFound(folder.locate(name));
  const reader = new ConfigReader((message) => warn(options, message));
  const values = reader.read(file.root, CONFIG_SCHEMA, 'an import config') as ImportConfig;
  const { path, relative_to } = values.graphar;
  const locate = (text: string) =>
    relative_to === 'config' && !isUrl(text) && !/^([a-z]:)?[\\/]/i.test(text) ? folder.locate(text) : text;
  return {
    values,
    out: path && locate(path),
    locate,
    nodeOf: (value) => reader.nodes.get(value) ?? file.root,
  };
}

/** YAML's scalars are all text until asked for, so the schema leads the way: a column `007` stays `007`. */
class ConfigReader {
  readonly nodes = new Map<unknown, YamlNode>();

  constructor(private readonly warn: Warn) {}

  read(node: YamlNode, shape: Shape, what: string): unknown {
    if (shape.wrapped) return this.read(node, shape.wrapped, what);
    const value = this.#value(node, shape, what);
    if (typeof value === 'object') {
      this.nodes.set(value, node);
      return value;
    }
    const { issues } = v.safeParse(shape, value);
    if (issues) throw node.error(`${what} ${issues[0].message}`);
    return value;
  }

  #value(node: YamlNode, { type, item, value, entries, options }: Shape, what: string): unknown {
    if (item)
      return node.isNull ? [] : node.items(what).map((each) => this.read(each, item, `an item of ${what}`));
    if (value) {
      const pairs = node.isNull ? [] : [...node.entries(what)];
      return Object.fromEntries(pairs.map(([key, each]) => [key, this.read(each, value, key)]));
    }
    if (entries) {
      const record = node.record(what, Object.keys(entries), this.warn);
      const pairs = Object.entries(entries).flatMap(([key, shape]) => {
        const child = shape.wrapped ? record.optional(key) : record.required(key);
        return child ? [[key, this.read(child, shape, key)]] : [];
      });
      return Object.fromEntries(pairs);
    }
    if (options) return node.choice(what, options);
    if (type === 'boolean') return node.flag(what);
    return type === 'number' ? node.integer(what) : node.text(what);
  }
}

import type { Column } from '../column/index.js';
import { getColumn } from '../column/index.js';
import { quote } from '../errors.js';
import { KEY_TYPES, KeyIndex } from '../index/index.js';
import { fieldOf, VERTEX_INDEX } from '../info/index.js';
import type { StoredVertices } from '../reader/table/index.js';
import { type CallOptions, memoryBudget, type ResourceOptions, warn } from '../runtime/index.js';
import { textAt } from '../text/index.js';

/** A type's primary key with its values by id. If it cannot name every vertex, gives nothing and warns why. */
export async function readUniqueKeys(
  stored: StoredVertices,
  options: CallOptions & ResourceOptions,
): Promise<{ name: string; keys(): Column } | undefined> {
  const { info } = stored;
  const giveUp = (why: string) => {
    warn(options, `${info.title} ${why}, so its vertices are named by their ids, in ${VERTEX_INDEX}`);
    return undefined;
  };
  const primary = info.properties.filter(({ isPrimary }) => isPrimary).map(fieldOf);
  if (primary.length === 0) return giveUp('has no primary key');
  if (primary.length > 1) return giveUp('has several primary properties');
  const [{ name, type }] = primary;
  if (!KEY_TYPES.some((known) => known === type)) return giveUp(`has a primary key of type ${type}`);

  const index = new KeyIndex(type, { maxBytes: memoryBudget(options) });
  const count = await stored.count();
  for await (const batch of stored.scan([name], { signal: options.signal })) {
    const [keys, first] = [getColumn(batch, name), index.size];
    const ids = index.add(keys);
    if (index.size < first + batch.length) {
      const row = ids.findIndex((id, at) => id !== first + at);
      const text = textAt(keys, row);
      return giveUp(text === null ? 'has a null primary key' : `has the primary key ${quote(text)} twice`);
    }
    options.onProgress?.({
      stage: 'index',
      subject: info.type,
      rows: index.size,
      fraction: index.size / count,
    });
  }
  return { name, keys: () => index.keys() };
}

import type { Column } from '../column/index.js';
import { getColumn } from '../column/index.js';
import { quote } from '../errors.js';
import { addVertexKeys, isKeyType, KeyIndex } from '../index/index.js';
import { fieldOf, VERTEX_INDEX } from '../info/index.js';
import type { StoredVertices } from '../reader/table/index.js';
import type { Context } from '../runtime/index.js';
import { textAt } from '../text/index.js';

/** A type's primary key with its values by id. If it cannot name every vertex, gives nothing and warns why. */
export async function readUniqueKeys(
  stored: StoredVertices,
  context: Context,
): Promise<{ name: string; keys(): Column } | undefined> {
  const { info } = stored;
  const giveUp = (why: string) => {
    context.warn(`${info.title} ${why}, so its vertices are named by their ids, in ${VERTEX_INDEX}`);
    return undefined;
  };
  const primary = info.properties.filter(({ isPrimary }) => isPrimary).map(fieldOf);
  if (primary.length === 0) return giveUp('has no primary key');
  if (primary.length > 1) return giveUp('has several primary properties');
  const [{ name, type }] = primary;
  if (!isKeyType(type)) return giveUp(`has a primary key of type ${type}`);

  const index = new KeyIndex(type, { maxBytes: context.budget });
  const count = await stored.count();
  for await (const batch of stored.scan([name], { signal: context.signal })) {
    const keys = getColumn(batch, name);
    let fault: string | undefined;
    addVertexKeys(index, keys, (row, code) => {
      fault ??=
        code === 'NULL_KEY'
          ? 'has a null primary key'
          : `has the primary key ${quote(textAt(keys, row) ?? '')} twice`;
    });
    if (fault) return giveUp(fault);
    context.report({
      stage: 'index',
      subject: info.type,
      rows: index.size,
      fraction: index.size / count,
    });
  }
  return { name, keys: () => index.keys() };
}

// Reads the shipped `.d.ts` files, which are what a TypeScript user sees. The build lays them out regularly.
import { readFileSync } from 'node:fs';

const codeOf = (name) =>
  readFileSync(new URL(`../../dist/${name}.d.ts`, import.meta.url), 'utf8').replace(/\/\*\*.*?\*\//gs, '');

/** What a file imports or exports, as `{ name, isType, original }`. */
function listed(keyword, file) {
  const lists = codeOf(file).matchAll(new RegExp(`^${keyword} \\{(.*?)\\}`, 'gm'));
  return [...lists]
    .flatMap(([, names]) => [...names.matchAll(/(type )?([\w$]+)(?: as ([\w$]+))?/g)])
    .map(([, isType, original, name = original]) => ({ name, isType: Boolean(isType), original }));
}

/** The name under which types.d.ts declares an entry's export. It differs where two entries share a name. */
function declaredName(name, entry) {
  return [listed('export', entry), listed('import', entry), listed('export', 'types')].reduce(
    (outer, names) => names.find((one) => one.name === outer).original,
    name,
  );
}

/** The members of a class or a frozen object, with those that it inherits. Anything else has none. */
function membersOf(name) {
  const pattern = `(?:class|const) ${name.replace('$', '\\$')}(?=[ :<])(?: extends ([\\w$]+))?.*\\{\\n((?: .*\\n)*)`;
  const [, base, body = ''] = new RegExp(pattern).exec(codeOf('types')) ?? [];
  const own = body.matchAll(/^ {2}(?!private|protected)(?:(?:static|readonly|get|abstract) )*(\w+)/gm);
  return [...new Set([...(base ? membersOf(base) : []), ...[...own].map(([, member]) => member)])];
}

/** An entry's values and types, and the members of each of its classes and objects. */
export function declarationsOf(entry) {
  const names = listed('export', entry);
  const values = names.flatMap(({ name, isType }) => (isType ? [] : name)).sort();
  const members = values.map((name) => [name, membersOf(declaredName(name, entry)).sort()]);
  return {
    values,
    types: names.flatMap(({ name, isType }) => (isType ? name : [])).sort(),
    members: Object.fromEntries(members.filter(([, list]) => list.length > 0)),
  };
}

/** The other packages that a compiler must find to load an entry's types. */
export function packagesOf(entry) {
  const [files, packages] = [new Set([entry]), new Set()];
  for (const file of files) {
    for (const [, path] of codeOf(file).matchAll(/(?:from |import\()['"](.*?)['"]/g)) {
      if (path.startsWith('.')) files.add(path.replace(/\.js$/, ''));
      else packages.add(path);
    }
  }
  return [...packages];
}

/** The members of a union of strings, in order. */
export function unionOf(name) {
  const [union] = new RegExp(`type ${name} =[^;]*`).exec(codeOf('types'));
  return union.match(/(?<=')\w+(?=')/g);
}

// Reads the `.d.ts` files that the build joins into what a TypeScript user sees. tsc lays them out regularly.
import { readFileSync } from 'node:fs';

const DECLARATIONS = new URL('../../node_modules/.cache/declarations/', import.meta.url);
const LISTS = /^(?:import|export)( type)? \{([^}]*)\} from '(\.[^']*)'/gm;

const fileOf = (path, base = DECLARATIONS) => new URL(path.replace(/\.js$/, '.d.ts'), base);
const codeOf = (file) => readFileSync(file, 'utf8').replace(/ *\/\*\*.*?\*\/\n/gs, '');

/** What a file imports or passes on, as `{ name, isType, from }`. */
function namesIn(file) {
  return [...codeOf(file).matchAll(LISTS)].flatMap(([, areTypes, names, path]) =>
    [...names.matchAll(/(type )?(\w+)/g)].map(([, isType, name]) => ({
      name,
      isType: Boolean(areTypes || isType),
      from: fileOf(path, file),
    })),
  );
}

/** The members of a class or a frozen object, with those that it inherits. Anything else has none. */
function membersOf(name, file) {
  const imported = namesIn(file).find((one) => one.name === name);
  if (imported) return membersOf(name, imported.from);
  const pattern = `(?:class|const) ${name}\\b(?: extends (\\w+))?.*\\{\\n((?: .*\\n)*)`;
  const [, base, body = ''] = new RegExp(pattern).exec(codeOf(file)) ?? [];
  const own = body.matchAll(/^ {4}(?!private|protected)(?:(?:static|readonly|get) )*(\w+)/gm);
  return [...new Set([...(base ? membersOf(base, file) : []), ...[...own].map(([, member]) => member)])];
}

/** An entry's types, and the members of each of its classes and objects. */
export function declarationsOf(entry) {
  const names = namesIn(fileOf(`${entry}.js`));
  const members = names
    .filter(({ isType }) => !isType)
    .map(({ name, from }) => [name, membersOf(name, from).sort()]);
  return {
    types: names.flatMap(({ name, isType }) => (isType ? name : [])).sort(),
    members: Object.fromEntries(members.filter(([, list]) => list.length > 0)),
  };
}

/** The other packages that a compiler must find to load an entry's types. */
export function packagesOf(entry) {
  const shipped = fileOf(`${entry}.js`, new URL('../../dist/', import.meta.url));
  const [files, packages] = [new Set([shipped.href]), new Set()];
  for (const file of files) {
    for (const [, path] of codeOf(new URL(file)).matchAll(/(?:from |import\()['"](.*?)['"]/g)) {
      if (path.startsWith('.')) files.add(fileOf(path, new URL(file)).href);
      else packages.add(path);
    }
  }
  return [...packages];
}

/** The members of a union of strings, in order. */
export function unionOf(name, path) {
  const [union] = new RegExp(`type ${name} =[^;]*`).exec(codeOf(fileOf(path)));
  return union.match(/(?<=')\w+(?=')/g);
}

// The licences of other people's code within dist/.
import { readdirSync, readFileSync } from 'node:fs';

/** The notices for the packages that these bundled modules come from. */
export function notices(moduleIds) {
  const packageOf = (id) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(id.replaceAll('\\', '/'))?.[1] ?? [];
  // These two are parts of generated modules, so no path names them.
  const packages = new Set(['parquet-wasm', 'zstddec', ...moduleIds.flatMap(packageOf)]);
  const sections = [...packages].sort().map((name) => {
    const { version } = JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8'));
    // build/licenses/ holds the notices that a package does not ship, such as those of its WebAssembly's sources.
    const files = [
      ...filesIn(`node_modules/${name}`, (file) => /^licen[cs]e/i.test(file)),
      ...filesIn('build/licenses', (file) => file === `${name.split('/').at(-1)}.txt`),
    ];
    if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file`);
    return [
      `## ${name} ${version}`,
      ...files.map((file) => `\`\`\`\n${readFileSync(file, 'utf8').trim()}\n\`\`\``),
    ];
  });
  return `${['# Code of others in this package', ...sections.flat()].join('\n\n')}\n`;
}

function filesIn(folder, test) {
  return readdirSync(folder)
    .filter(test)
    .map((file) => `${folder}/${file}`);
}

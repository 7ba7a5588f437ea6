// The table in which a worker thread looks up a task's module. It is read from the source, so nobody keeps a list.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The file that defines each task within a folder, by the task's name. */
export function findTasks(folder) {
  const tasks = new Map();
  for (const path of readdirSync(folder, { recursive: true }).sort()) {
    if (!path.endsWith('.ts')) continue;
    const file = join(folder, path);
    const calls = /(?<!function )\bdefineTask(?:<[^(]*>)?\((?:\s*'([^']+)',)?/g;
    for (const [, name] of readFileSync(file, 'utf8').matchAll(calls)) {
      if (!name) throw new Error(`${file}: the name of a task must be a string literal`);
      if (tasks.has(name)) throw new Error(`${file}: ${tasks.get(name)} also defines the task ${name}`);
      tasks.set(name, file);
    }
  }
  return tasks;
}

/** A plugin that provides the module `generated:tasks`. */
export function taskTable(folder) {
  const entryOf = ([name, file]) => `[${JSON.stringify(name)}, () => import(${JSON.stringify(file)})]`;
  return {
    name: 'tasks',
    resolveId: { filter: { id: /^generated:tasks$/ }, handler: (id) => `\0${id}` },
    load: {
      filter: { id: /\0generated:tasks$/ },
      handler: () => `export const TASK_MODULES = new Map([${[...findTasks(folder)].map(entryOf)}]);`,
    },
  };
}

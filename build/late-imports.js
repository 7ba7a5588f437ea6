// What must happen around each `import()` in the source. Done here, it cannot be forgotten at one of them.

/** An `import()` that loads code, as opposed to one that names a type. */
const LATE_IMPORT = /(?<!typeof )\bimport\(\s*(['"])(.*?)\1\s*\)(?!\.[A-Z])/g;

/**
 * A plugin. Code that fails to load rejects with a `LoadError`, which no caller takes for damage to the data that
 * it was reading. An optional peer is imported within `try`, which tells bundlers that it may be absent.
 */
export function lateImports(errorsFile, optionalPeers) {
  const guard = (call, _, name) =>
    optionalPeers.includes(name)
      ? `(async () => { try { return await ${call}; } catch (error) { return Promise.reject(error); } })()`
      : `${call}.catch(__failedToLoad)`;
  return {
    name: 'late-imports',
    transform: {
      filter: { id: { include: [/\.ts$/, /generated:/] }, code: 'import(' },
      handler: (code) =>
        `${code.replace(LATE_IMPORT, guard)}\nimport { failedToLoad as __failedToLoad } from ${JSON.stringify(errorsFile)};`,
    },
  };
}

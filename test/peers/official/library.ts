// The official Spark library and Java info module. Neither is on Maven Central, so they are built from their source.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installedOnce } from '../../support/cache.js';
import { pythonWith } from '../../support/python.js';

/** The Spark that the library is written for. Its jars include a Scala compiler. */
const PYSPARK = 'pyspark==3.5.1';

/** Gives `{ classPath }`, or `{ missing }` with the reason. */
export function buildLibrary() {
  const folder = process.env.GRAPHAR_SPARK_SOURCE;
  if (!folder || !existsSync(join(folder, 'build.sh')))
    return { missing: 'GRAPHAR_SPARK_SOURCE does not name a folder with a build.sh' };
  const { python, missing } = pythonWith([PYSPARK]);
  if (missing) return { missing };
  const script = 'import sysconfig; print(sysconfig.get_path("purelib"))';
  const jars = join(execFileSync(python, ['-c', script], { encoding: 'utf8' }).trim(), 'pyspark', 'jars');

  const digest = createHash('sha256').update(PYSPARK);
  const sources = readdirSync(folder, { recursive: true }).filter((file) => /\.(sh|scala|java)$/.test(file));
  for (const file of sources.sort()) digest.update(readFileSync(join(folder, file)));
  try {
    const built = installedOnce(`graphar-spark-${digest.digest('hex').slice(0, 12)}`, (out) =>
      execFileSync('bash', [join(folder, 'build.sh'), jars, out], { stdio: 'pipe' }),
    );
    return { classPath: `${built}/*:${jars}/*` };
  } catch (error) {
    return {
      missing: `the library could not be built, which takes JDK 17: ${error.stderr ?? error.message}`,
    };
  }
}

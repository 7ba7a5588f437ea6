import type { Driver, Record as Neo4jRecord, Session } from 'neo4j-driver';
import { type ErrorCode, GraphArError, locate, throwIfAborted } from '../../errors.js';
import { type CallOptions, unlessAborted } from '../../runtime/index.js';
import { codeOf, Transient, withRetries } from '../../store/index.js';
import { addressOf, type Neo4jOptions } from './address.js';

export type Sdk = Omit<typeof import('neo4j-driver'), 'default' | 'forExport'>;

/** Records that are fetched, and handed on, at a time. */
const FETCH_ROWS = 2000;

/** The waits before these add up to about half a minute. */
const RETRIES = 8;
const DEADLOCK = 'Neo.TransientError.Transaction.DeadlockDetected';

const FAILURES: Record<string, readonly [ErrorCode, string]> = {
  'Neo.ClientError.Security.Unauthorized': [
    'IO',
    'Neo4j refused the credentials; give them in NEO4J_USERNAME and NEO4J_PASSWORD, or in the URL',
  ],
  'Neo.ClientError.Database.DatabaseNotFound': ['NOT_FOUND', 'there is no such database'],
  'Neo.ClientError.Schema.ConstraintValidationFailed': ['DUPLICATE_KEY', 'a constraint refuses a row'],
  'Neo.DatabaseError.Schema.ConstraintCreationFailed': ['DUPLICATE_KEY', 'nodes that are there share a key'],
  ServiceUnavailable: ['IO', 'Neo4j cannot be reached'],
};

/** Connects, and disconnects however `use` ends. */
export async function withDatabase<Result>(
  url: string | URL,
  options: Neo4jOptions & CallOptions,
  use: (database: Database) => Promise<Result>,
): Promise<Result> {
  const { server, username, password } = addressOf(url, options);
  const sdk = await import('neo4j-driver').catch(explainMissingDriver);
  const { signal } = options;
  let driver: Driver | undefined;
  try {
    const credentials = password === undefined ? undefined : sdk.auth.basic(username, password);
    driver = sdk.driver(server, credentials, { useBigInt: true, telemetryDisabled: true });
    const session = driver.session({ database: options.database, fetchSize: FETCH_ROWS });
    return await use(new Database(sdk, server, session, signal));
  } catch (error) {
    throwIfAborted(signal);
    throw explainDriverError(error, server);
  } finally {
    await driver?.close();
  }
}

/** One session. It repeats only what the server has refused: a write whose answer was lost may have been committed. */
export class Database {
  constructor(
    readonly sdk: Sdk,
    readonly server: string,
    private readonly session: Session,
    private readonly signal?: AbortSignal,
  ) {}

  /** Changes whenever a query has seen a later commit, anyone's. */
  get version(): string {
    return this.session.lastBookmarks().join();
  }

  /** A short answer, whole. The query must do no harm if it is repeated. */
  run<Row extends unknown[]>(query: string): Promise<Row[]> {
    const answer = async () => (await this.session.run(query)).records.map(rowOf<Row>);
    return this.#retried(() => this.#unlessAborted(answer).catch(markTransient));
  }

  /** A long answer, in batches; the server waits while one is handled. To stop early is to end the session. */
  async *stream<Row extends unknown[]>(query: string): AsyncGenerator<Row[]> {
    let records: AsyncIterator<Neo4jRecord>;
    const nextBatch = async () => {
      const batch: Row[] = [];
      while (batch.length < FETCH_ROWS) {
        const { done, value } = await records.next();
        if (done) break;
        batch.push(rowOf(value));
      }
      return batch;
    };
    // Once rows have been handed on, starting again would repeat them.
    let batch = await this.#retried(() => {
      records = this.session.run(query)[Symbol.asyncIterator]();
      return this.#unlessAborted(nextBatch).catch(markTransient);
    });
    for (; batch.length === FETCH_ROWS; batch = await this.#unlessAborted(nextBatch)) yield batch;
    if (batch.length > 0) yield batch;
  }

  /** One transaction, which is committed only if `check` accepts the query's answer. */
  async write<Row extends unknown[]>(
    query: string,
    parameters: Record<string, unknown>,
    check: (answer: Row[]) => void,
  ): Promise<void> {
    await this.#retried(async () => {
      const transaction = await this.#unlessAborted(async () => this.session.beginTransaction()).catch(
        markTransient,
      );
      const { records } = await this.#unlessAborted(async () => transaction.run(query, parameters)).catch(
        markTransient,
      );
      // After a throw the connection is closed, which rolls the transaction back.
      check(records.map(rowOf<Row>));
      // An abort waits for this, so that no commit is under way once the call has ended.
      await transaction.commit().catch((error) => {
        // After any other failure of a commit, such as one of replication, the rows may be there.
        if (codeOf(error) === DEADLOCK) markTransient(error);
        throw error;
      });
    });
  }

  #retried<Result>(attempt: () => Promise<Result>): Promise<Result> {
    return withRetries(RETRIES, this.signal, attempt);
  }

  /** The driver takes no signal, and a query on a closed connection never settles. */
  #unlessAborted<Result>(step: () => Promise<Result>): Promise<Result> {
    throwIfAborted(this.signal);
    return unlessAborted(step(), this.signal);
  }
}

/** Throws the error, as one to retry if the server says that it may pass. Its transaction was rolled back. */
function markTransient(error: unknown): never {
  if (!codeOf(error).startsWith('Neo.TransientError.')) throw error;
  throw new Transient((error as Error).message, { cause: error });
}

export function explainMissingDriver(cause: unknown): never {
  if (!codeOf(cause).includes('MODULE_NOT_FOUND')) throw cause;
  throw new GraphArError('UNSUPPORTED', 'Neo4j needs its driver: npm install neo4j-driver', { cause });
}

function explainDriverError(error: unknown, server: string): GraphArError {
  if (error instanceof GraphArError) return error;
  if (!Object.hasOwn(FAILURES, codeOf(error))) return locate(error, { file: server }, 'IO');
  const [code, reason] = FAILURES[codeOf(error)];
  return new GraphArError(code, `${reason} (${(error as Error).message})`, { file: server, cause: error });
}

function rowOf<Row extends unknown[]>(record: Neo4jRecord): Row {
  return [...record.values()] as Row;
}

/**
 * A label, relationship type or property as a query names it. Cypher undoes `\u` escapes before it looks for
 * the closing backtick, so each backslash is itself written as one.
 */
export function quoteName(name: string): string {
  return `\`${name.replaceAll('\\', '\\u005C').replaceAll('`', '``')}\``;
}

import { GraphArError } from '../../errors.js';
import { type Rules, TEXT } from '../../runtime/index.js';
import { decodePart } from '../../store/index.js';

/** Which database of a server, and who asks. */
export interface Neo4jOptions {
  /** By default the URL's, then `NEO4J_USERNAME`, then `neo4j`. */
  readonly username?: string;
  /** By default the URL's, then `NEO4J_PASSWORD`. Without any, no credentials are sent. */
  readonly password?: string;
  /** By default the user's home database. */
  readonly database?: string;
}

export const NEO4J_RULES: Rules<Neo4jOptions> = { username: TEXT, password: TEXT, database: TEXT };

export function isNeo4jUrl(text: string): boolean {
  return /^(bolt|neo4j)(\+s|\+ssc)?:\/\//i.test(text);
}

/** @internal */
export function addressOf(location: string | URL, options: Neo4jOptions, environment = process.env) {
  const text = String(location);
  const url = isNeo4jUrl(text) && URL.canParse(text) ? new URL(text) : undefined;
  // A password with a bare / ? or # spills into the other parts, so a URL that is refused is not shown.
  if (!url?.host || url.pathname.length > 1 || url.hash || url.search.includes('@')) {
    throw new GraphArError(
      'INVALID_ARGUMENT',
      'a Neo4j URL is bolt:// or neo4j:// (with +s or +ssc for TLS), then [USER:PASSWORD@]HOST[:PORT]; ' +
        'percent-encode the password, and name a database with database (--database)',
    );
  }
  return {
    /** It has no credentials, so it may be shown. */
    server: `${url.protocol}//${url.host}${url.search}`,
    username: options.username ?? (decodePart(url.username) || environment.NEO4J_USERNAME || 'neo4j'),
    password: options.password ?? (decodePart(url.password) || environment.NEO4J_PASSWORD || undefined),
  };
}

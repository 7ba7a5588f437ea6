// A file that is one JSON object, with the rows in an array within it.
import { GraphArError, quote } from '../../errors.js';
import {
  BACKSLASH,
  type ByteStream,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  decodeText,
  isWhitespace,
  LF,
  MAX_NESTING,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
} from '../../text/index.js';

/** An array of objects. Its positions count from the start of the document. */
export interface RowArray {
  /** The keys that lead to it, with dots between them. */
  readonly path: string;
  readonly start: number;
  readonly line: number;
  end: number;
}

interface Outline {
  readonly arrays: readonly RowArray[];
  /** The outermost object's keys whose values are neither objects nor arrays. */
  readonly scalars: readonly string[];
  readonly isOneLine: boolean;
}

/** What programs call the member that holds the rows. */
const USUAL_MEMBER = /^(data|rows|records|results?|values?|nodes|vertices|edges|links|relationships)$/i;
const MAX_KEY_BYTES = 256;
const MAX_ARRAYS = 64;

/** The array that holds the rows, or nothing if the text is JSON Lines. `stated` is the path that the user gave. */
export async function findRows(
  text: ByteStream,
  line: number,
  stated?: string,
): Promise<RowArray | undefined> {
  const outline = await outlineOf(text, line);
  if (!outline) return undefined;
  const { arrays, scalars, isOneLine } = outline;
  const paths = arrays.map(({ path }) => quote(path)).join(' and ');
  if (stated !== undefined) {
    const found = arrays.find(({ path }) => path === stated);
    if (found) return found;
    const reason = `--json-rows: ${quote(stated)} is no array of objects${paths && `; there are ${paths}`}`;
    throw new GraphArError('INVALID_ARGUMENT', reason, { line });
  }
  // A table of one row may well have an array of objects among its values.
  const hasKey = scalars.some((key) => /^\W?id$|[_.]id$/i.test(key));
  if (isOneLine && (hasKey || (arrays.length === 0 && scalars.length > 0))) return undefined;
  if (arrays.length === 1 && !hasKey && (scalars.length === 0 || USUAL_MEMBER.test(arrays[0].path)))
    return arrays[0];

  const asRow = isOneLine ? ', or pass --input-format jsonl if the object is one row' : '';
  if (arrays.length > 0) {
    const reason = `this is one JSON object, with rows in ${paths}; choose with --json-rows${asRow}`;
    throw new GraphArError('AMBIGUOUS_INPUT', reason, { line });
  }
  const reason =
    `${isOneLine ? 'this is one JSON object' : 'an object spans lines'}, and holds no array of objects; ` +
    `save an object for each row, as pandas does with orient='records'${asRow}`;
  throw new GraphArError('INVALID_VALUE', reason, { line });
}

/** Gives nothing if the text is not one whole object. It holds none of the text, so a document may have any size. */
async function outlineOf(text: ByteStream, firstLine: number): Promise<Outline | undefined> {
  const [arrays, scalars] = [[] as RowArray[], [] as string[]];
  /** The keys of the objects that are open around the outermost open array. */
  const keys: string[] = [];
  const string = new Uint8Array(MAX_KEY_BYTES);
  let [position, line, length, previous] = [-1, firstLine, 0, 0];
  let [isInString, isEscaped] = [false, false];
  let [openLine, closeLine] = [0, 0];
  /** The outermost open array, and how many brackets are open from it on. */
  let [array, depth] = [undefined as RowArray | undefined, 0];
  for await (const bytes of text) {
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      position++;
      if (isInString) {
        isInString = isEscaped || byte !== QUOTE;
        isEscaped = !isEscaped && byte === BACKSLASH;
        if (isInString && length < MAX_KEY_BYTES) string[length++] = byte;
        continue;
      }
      if (byte === LF) line++;
      if (isWhitespace(byte)) continue;
      if (closeLine > 0 || (openLine === 0 && byte !== OPEN_BRACE) || keys.length > MAX_NESTING)
        return undefined;
      const opens = byte === OPEN_BRACE || byte === OPEN_BRACKET;
      if (previous === COLON && !array && keys.length === 1 && !opens && scalars.length < MAX_ARRAYS)
        scalars.push(keys[0]);
      if (byte === QUOTE) {
        isInString = true;
        length = 0;
      } else if (array) {
        const isFirstRow = depth === 1 && previous === OPEN_BRACKET && byte === OPEN_BRACE;
        if (isFirstRow && arrays.length < MAX_ARRAYS) arrays.push(array);
        if (opens) depth++;
        else if ((byte === CLOSE_BRACE || byte === CLOSE_BRACKET) && --depth === 0) {
          array.end = position + 1;
          array = undefined;
        }
      } else if (byte === OPEN_BRACKET) {
        array = { path: keys.join('.'), start: position, line, end: position };
        depth = 1;
      } else if (byte === OPEN_BRACE) {
        openLine ||= line;
        keys.push('');
      } else if (byte === COLON) keys[keys.length - 1] = decodeText(string, 0, length);
      else if (byte === CLOSE_BRACE) {
        keys.pop();
        if (keys.length === 0) closeLine = line;
      }
      previous = byte;
    }
  }
  return closeLine > 0 ? { arrays, scalars, isOneLine: closeLine === openLine } : undefined;
}

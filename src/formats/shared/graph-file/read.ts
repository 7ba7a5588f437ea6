import { GraphArError, locate } from '../../../errors.js';
import { decodeText } from '../../../text/index.js';
import type { GraphFileFormat, ReadGraph } from '../format.js';
import type { InputFile } from '../input-file.js';
import { type TextFile, textOf } from '../text/text-file.js';
import { ElementCollector } from './collector.js';
import { tablesOf } from './tables.js';

const DECLARED_ENCODING = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w.-]+)/;
const START_BYTES = 2 ** 16;

/** Reads a file in whichever of the formats its content shows. The text is parsed once. */
export function graphFileReader(formats: readonly GraphFileFormat[]): ReadGraph {
  return async ({ graph: [file, other] }, { encoding, onMissingEndpoint }, context) => {
    if (other) {
      const reason = `a graph is read from one file, but there is also ${other.name}; name one of them`;
      throw new GraphArError('INVALID_ARGUMENT', reason, { file: file.name });
    }
    try {
      const text = await openText(file, encoding);
      const start = await startOf(text);
      const format = formats.find((one) => one.start.test(start));
      if (!format) {
        const titles = formats.map(({ title }) => title).join(', ');
        throw new GraphArError(
          'UNSUPPORTED',
          `this is none of ${titles}; tables go with --vertices or --edges`,
        );
      }
      const elements = new ElementCollector(text, context);
      await (await format.load())(elements);
      await file.checkUnchanged();
      return await tablesOf(await elements.finish(), onMissingEndpoint === 'create', context);
    } catch (error) {
      throw locate(error, { file: file.name });
    }
  };
}

async function openText(file: InputFile, stated?: string): Promise<TextFile> {
  const start = await file.peek();
  const declared = DECLARED_ENCODING.exec(decodeText(start, 0, Math.min(start.length, 256)))?.[1];
  // A declaration that can be read as ASCII is not in UTF-16, whatever it says. .NET writes such files.
  const encoding = stated ?? (/^utf-?(8|16)/i.test(declared ?? '') ? undefined : declared);
  return (await textOf(file, { encoding })).text;
}

async function startOf(text: TextFile): Promise<string> {
  for await (const bytes of text.stream(0)) return decodeText(bytes, 0, Math.min(bytes.length, START_BYTES));
  return '';
}

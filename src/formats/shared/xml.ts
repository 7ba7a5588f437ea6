// XML as a stream of events. No DTD is read, so no entity but the five of XML itself is ever expanded or fetched.
import { SaxesParser } from 'saxes';
import { GraphArError, locate } from '../../errors.js';
import { type ByteStream, MAX_NESTING, NOT_UTF8 } from '../../text/index.js';

export type XmlAttributes = Readonly<Record<string, string | undefined>>;

/** The names of elements come without their namespace prefix. `text` is what stands between the last tag and this one. */
export interface XmlHandler {
  open(name: string, attributes: XmlAttributes, line: number, text: string): void;
  close(name: string, text: string): void;
}

/** Short strings die young, which is cheap for the garbage collector. */
const STEP_BYTES = 2 ** 16;
const MAX_BYTES_BETWEEN_TAGS = 64 * 2 ** 20;

/** Parses UTF-8 text. After each step it yields the bytes that it took, so that the caller can pass on what it has. */
export async function* parseXml(stream: ByteStream, handler: XmlHandler): AsyncGenerator<number> {
  const parser = new SaxesParser();
  const decoder = new TextDecoder('utf-8', { fatal: true });
  let [depth, sinceTag, text] = [0, 0, ''];
  const addText = (more: string) => {
    text += more;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > MAX_NESTING)
      throw new GraphArError('LIMIT_EXCEEDED', `XML is nested more than ${MAX_NESTING} levels deep`);
    handler.open(localName(name), attributes, parser.line, text);
    text = '';
    sinceTag = 0;
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    handler.close(localName(name), text);
    text = '';
    sinceTag = 0;
  });
  parser.on('error', ({ message }) => {
    const fault = message.replace(/^\d+:\d+: |\.$/g, '');
    const note = fault === 'undefined entity' ? "; a DTD's entities are never expanded" : '';
    throw new GraphArError('INVALID_VALUE', `the XML is malformed: ${fault}${note}`);
  });
  const decode = (bytes?: Uint8Array) => {
    try {
      return decoder.decode(bytes, { stream: bytes !== undefined });
    } catch {
      throw new GraphArError('INVALID_VALUE', `the text here or soon after is ${NOT_UTF8}`);
    }
  };

  try {
    for await (const bytes of stream) {
      for (let at = 0; at < bytes.length; at += STEP_BYTES) {
        const step = bytes.subarray(at, at + STEP_BYTES);
        sinceTag += step.length;
        parser.write(decode(step));
        if (sinceTag > MAX_BYTES_BETWEEN_TAGS)
          throw new GraphArError('LIMIT_EXCEEDED', 'an XML tag or text is longer than 64 MiB');
        yield step.length;
      }
    }
    parser.write(decode()).close();
  } catch (error) {
    throw locate(error, { line: parser.line });
  }
}

/** The value of an attribute that the element cannot do without. */
export function requireAttribute(element: string, attributes: XmlAttributes, name: string): string {
  const value = attributes[name];
  if (value !== undefined) return value;
  throw new GraphArError('INVALID_VALUE', `<${element}> lacks the attribute ${name}`);
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

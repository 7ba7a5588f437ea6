// Each line is respelled as a JSON object, so that the attributes are typed and parsed as JSON's are.
import { guessJson, parseJson } from '../../codec/index.js';
import { GraphArError } from '../../errors.js';
import { defineTask } from '../../runtime/index.js';
import {
  decodeText,
  encodeText,
  isUtf8,
  LF,
  NOT_UTF8,
  pythonToJson,
  type TextBlock,
} from '../../text/index.js';
import type { SniffText } from '../shared/format.js';
import { type BlockParser, type BlockTasks, guessBlock, parseBlock } from '../shared/text/tasks.js';
import { splitLines } from '../shared/text/text-file.js';

interface EdgeListGrammar {
  readonly delimiter: string;
}

const PARSER: BlockParser<EdgeListGrammar> = {
  isKeyed: true,
  guess: ({ block, grammar, file }) => guessJson(asJsonLines(block, grammar, file)),
  parse: ({ block, grammar, file, header }, columns, options) =>
    parseJson(asJsonLines(block, grammar, file), [...columns.values()], {
      ...options,
      file,
      skippedKeys: header,
    }),
};

const TASKS: BlockTasks = {
  guess: defineTask('guessEdgeListBlock', (input) => guessBlock(PARSER, input)),
  parse: defineTask('parseEdgeListBlock', (input) => parseBlock(PARSER, input)),
};

export const sniffEdgeList: SniffText = async (text, head, given) => {
  const found = /^[^#{\n][^{\n]*([ \t,;|])\{/m.exec(decodeText(head.bytes, 0, head.bytes.length))?.[1] ?? ' ';
  const delimiter = { tab: '\t', blanks: ' ' }[given.delimiter ?? ''] ?? given.delimiter ?? found;
  return {
    file: text.file,
    options: { inputFormat: 'networkx', encoding: text.encoding, skipLines: given.skipLines },
    grammar: { delimiter } satisfies EdgeListGrammar,
    tasks: TASKS,
    names: ['src', 'dst'],
    hints: [],
    blocks: (blockBytes, onRead) =>
      splitLines(text.input(head.at, onRead), LF, { blockBytes, line: head.line }),
  };
};

function asJsonLines(block: TextBlock, { delimiter }: EdgeListGrammar, file: string): TextBlock {
  const { bytes } = block;
  if (!isUtf8(bytes, 0, bytes.length))
    throw new GraphArError('INVALID_VALUE', `the text here or soon after is ${NOT_UTF8}`, {
      file,
      line: block.line,
    });
  const objects = decodeText(bytes, 0, bytes.length)
    .split('\n')
    .map((whole, at) => {
      const line = whole.trim();
      const dict = line.indexOf(`${delimiter}{`);
      if (line === '' || (line[0] === '#' && dict < 0)) return '';
      const ends = (dict < 0 ? line : line.slice(0, dict)).split(delimiter);
      if (ends.length !== 2) {
        const reason =
          "an edge is two names and a dict; if names hold the delimiter, pass delimiter='\\t' to write_edgelist, " +
          'and if this is a table, pass --input-format csv';
        throw new GraphArError('INVALID_VALUE', reason, { file, line: block.line + at, value: line });
      }
      const [src, dst] = ends.map((end) => (/^(0|-?[1-9]\d*)$/.test(end) ? end : JSON.stringify(end)));
      const members = dict < 0 ? '}' : pythonToJson(line.slice(dict + delimiter.length + 1));
      return `{"src":${src},"dst":${dst}${members === '}' ? '' : ','}${members}`;
    });
  return { ...block, bytes: encodeText(objects.join('\n')) };
}

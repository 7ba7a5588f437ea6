// An .xlsx workbook is a container of sheets. Each is handed on as CSV, so headers and types are found as for any table.
import { GraphArError, quote, throwIfAborted } from '../../errors.js';
import { type Context, once } from '../../runtime/index.js';
import { type Container, memberName, type ZipMembers } from '../shared/packed/container.js';
import { parseXml, type XmlAttributes, type XmlHandler } from '../shared/xml.js';
import { type DateKind, dateKindOf } from './dates.js';
import { CellText, hasValues, type SheetLookups, sheetAsCsv } from './sheet.js';

/** The text is ours, so nothing about it is left to be guessed or overridden. */
const DIALECT = {
  delimiter: ',',
  quote: '"',
  escape: 'doubled',
  encoding: 'utf-8',
  decimalComma: false,
  inputFormat: 'csv',
} as const;

export async function readWorkbook(zip: ZipMembers, file: string, context: Context): Promise<Container> {
  async function* parse(path: string, handler: Partial<XmlHandler>) {
    const content = zip.get(path);
    if (!content) throw new GraphArError('CORRUPT', `the workbook lacks its part ${quote(path)}`);
    for await (const bytes of parseXml(content(), { open() {}, close() {}, ...handler })) {
      throwIfAborted(context.signal);
      yield bytes;
    }
  }
  const readWhole = async (path: string | undefined, handler: Partial<XmlHandler>) => {
    let size = 0;
    for await (const bytes of path === undefined ? [] : parse(path, handler)) {
      size += bytes;
      if (size > context.residentLimit)
        throw new GraphArError(
          'LIMIT_EXCEEDED',
          `the workbook's ${path} is over the memory budget (--memory)`,
        );
    }
  };

  const parts: { id?: string; type?: string; path: string }[] = [];
  await readWhole('xl/_rels/workbook.xml.rels', {
    open(_, { Id, Type, Target }) {
      if (Target)
        parts.push({
          id: Id,
          type: Type?.split('/').at(-1),
          path: memberName(Target[0] === '/' ? Target : `xl/${Target}`),
        });
    },
  });
  const sheets: { name: string; path: string; isHidden: boolean }[] = [];
  const book = { is1904: false, isStale: false };
  await readWhole('xl/workbook.xml', {
    open(element, attributes) {
      if (element === 'workbookPr') book.is1904 ||= isTrue(attributes.date1904);
      if (element === 'calcPr') book.isStale = isTrue(attributes.fullCalcOnLoad);
      if (element !== 'sheet') return;
      const part = parts.find(({ id }) => id === relationOf(attributes));
      if (part?.type !== 'worksheet') return;
      const { name = '', state = 'visible' } = attributes;
      sheets.push({ name: memberName(name), path: part.path, isHidden: state !== 'visible' });
    },
  });

  const lookups = once(async (): Promise<SheetLookups> => {
    const [strings, dateKinds] = [[] as string[], [] as (DateKind | undefined)[]];
    const pathOf = (type: string) => parts.find((part) => part.type === type)?.path;
    await readWhole(pathOf('sharedStrings'), stringsHandler(strings));
    await readWhole(pathOf('styles'), stylesHandler(dateKinds));
    return { strings, dateKinds, ...book };
  });
  async function* csvOf({ name, path }: (typeof sheets)[number]) {
    const warn = (reason: string) => context.warn(`${file}/${name}: ${reason}`);
    yield* sheetAsCsv((handler) => parse(path, handler), await lookups(), warn);
  }
  return {
    words: 'from a sheet',
    dialect: DIALECT,
    members: new Map(sheets.map((sheet) => [sheet.name, () => csvOf(sheet)])),
    async usual() {
      const filled: string[] = [];
      for (const { name, path, isHidden } of sheets)
        if (!isHidden && (await hasValues((handler) => parse(path, handler)))) filled.push(name);
      if (filled.length < 2) return filled;
      const reason = `the workbook has the sheets ${filled.map(quote).join(', ')}; name one, as in ${file}/${filled[0]}`;
      throw new GraphArError('AMBIGUOUS_INPUT', reason, { file });
    },
  };
}

function stringsHandler(strings: string[]): XmlHandler {
  const cell = new CellText();
  return {
    open: (element) => cell.open(element),
    close: (element, text) => (element === 'si' ? void strings.push(cell.take()) : cell.close(element, text)),
  };
}

/** A cell's style is a position in `cellXfs`, where each entry names a number format. */
function stylesHandler(dateKinds: (DateKind | undefined)[]): XmlHandler {
  const codes = new Map<string | undefined, string | undefined>();
  let list = '';
  return {
    open(element, { numFmtId, formatCode }) {
      if (element === 'numFmts' || element === 'cellXfs') list = element;
      if (list === 'numFmts' && element === 'numFmt') codes.set(numFmtId, formatCode);
      if (list === 'cellXfs' && element === 'xf')
        dateKinds.push(dateKindOf(Number(numFmtId), codes.get(numFmtId)));
    },
    close(element) {
      if (element === list) list = '';
    },
  };
}

/** It is `r:id`, but the prefix is the writer's choice. */
function relationOf(attributes: XmlAttributes): string | undefined {
  return Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1];
}

function isTrue(value: string | undefined): boolean {
  return value === '1' || value === 'true';
}

// Values to and from text.
export * from './ascii.js';
export * from './blocks.js';
export * from './builder.js';
export { civilFromDays, DAY_MILLIS, DAY_SECONDS, daysFromCivil } from './calendar.js';
export { DateFormat } from './date-format.js';
export { doubleText, floatText } from './float.js';
export { decimalText, preciseTimestampText, preciseTimeText, textAt } from './format.js';
export { CellGuesser } from './guess.js';
export { JsonCursor, type JsonKind, syntaxFault } from './json-cursor.js';
export { checkColumnCount, checkFieldLength, MAX_NESTING } from './limits.js';
export { pythonToJson } from './python.js';
export { type ParseOptions, RowCollector, type TextColumn } from './rows.js';
export { type CellFault, HAS_TIME, type Notation, notWhole } from './scalar.js';
export { ByteSink } from './sink.js';
export { requireFields, textTable, withoutVertexIndex } from './table.js';
export * from './utf8.js';
export { type CellWriter, encodeRows, scalarWriter } from './write.js';

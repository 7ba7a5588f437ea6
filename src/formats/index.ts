// Other people's files. Each format is a folder, and table.ts lists them. Nothing here knows of archives.
export { type AngelFiles, importAngel } from './angel/import-angel.js';
export { INPUT_FORMATS, type InputFormat } from './catalog.js';
export { importDeepGnn } from './deepgnn/import-deepgnn.js';
export type { LearningImportOptions } from './learning/options.js';
export { openSource, sniffFile } from './open-source.js';
export { InputFile } from './shared/input-file.js';
export {
  type InferredType,
  isWrongGuess,
  type Source,
  type SourceColumn,
  type SourceFile,
  wrongGuess,
} from './shared/source.js';
export { type SniffedFile, TextSource } from './shared/text/text-source.js';
export type { SourceOptions } from './source-options.js';

import type { Codec, FileType } from './codec.js';

const LOADERS: Record<FileType, () => Promise<{ codec: Codec }>> = {
  parquet: () => import('./parquet/codec.js'),
  orc: () => import('./orc/codec.js'),
  csv: () => import('./csv/codec.js'),
  json: () => import('./json/codec.js'),
};

/** Codecs load on first use, so that a CSV user pays for no WebAssembly. */
export async function loadCodec(fileType: FileType): Promise<Codec> {
  return (await LOADERS[fileType]()).codec;
}

import type { Platform } from './platform-types.js';

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

export const platform: Platform = {
  cores: () => 1,
  memory: () => 4 * 2 ** 30,
  crc32(bytes, before = 0) {
    let crc = ~before;
    for (let at = 0; at < bytes.length; at++) crc = CRC_TABLE[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
    return ~crc >>> 0;
  },
  startThread: () => undefined,
  realPath: (location) => location,
  thisProcess: () => undefined,
  isRunning: () => false,
};

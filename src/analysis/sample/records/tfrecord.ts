// TFRecord's framing: a record's length, a checksum of that, the record, and a checksum of the record.
import type { ByteSink } from '../../../text/index.js';

/** CRC-32C, whose polynomial is not that of zlib's CRC-32. */
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0x82f63b78 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

const frame = new Uint8Array(16);
const view = new DataView(frame.buffer);

export function appendRecord(sink: ByteSink, record: Uint8Array): void {
  view.setBigUint64(0, BigInt(record.length), true);
  view.setInt32(8, maskedCrc(frame.subarray(0, 8)), true);
  view.setInt32(12, maskedCrc(record), true);
  sink.range(frame, 0, 12);
  sink.range(record, 0, record.length);
  sink.range(frame, 12, 16);
}

function maskedCrc(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = CRC_TABLE[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  return (((~crc >>> 15) | (~crc << 17)) + 0xa282ead8) | 0;
}

// The decoder within unbzip2-stream. The package's own entry needs Node's streams, and holds any amount of output.
declare module 'unbzip2-stream/lib/bzip2.js' {
  /** Gives the next `count` bits. With null, it moves on to a whole byte. */
  type ReadBits = (count: number | null) => number;
  const bzip2: {
    /** Reads the start of a stream, and gives its block size in units of 100,000 bytes. */
    header(bits: ReadBits): number;
    /** Reads one block, and gives the stream's checksum so far, or null at its end. */
    decompress(
      bits: ReadBits,
      onByte: (byte: number) => void,
      work: Int32Array,
      size: number,
      crc: number,
    ): number | null;
  };
  export default bzip2;
}

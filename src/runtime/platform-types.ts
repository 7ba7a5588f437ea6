/** What differs between Node and a browser. */
export interface Platform {
  /** The threads worth running. */
  cores(): number;
  /** The bytes of memory that the machine, or its container, has. */
  memory(): number;
  /** `before` is the CRC of the bytes that precede these. */
  crc32(bytes: Uint8Array, before?: number): number;
  /** Gives nothing where there are never threads, and throws the reason if one cannot be started. */
  startThread(onMessage: (message: unknown) => void, onFailure: (error: Error) => void): Thread | undefined;
  /** Absent where a program has no say in garbage collection, or cannot watch its heap cheaply. */
  readonly heap?: Heap | undefined;
  /** Releases the buffers' memory now. Absent where there is no disk, since spilled arrays then stay in use. */
  free?(buffers: ArrayBuffer[]): void;
  /** Absent where there is no disk. */
  openScratchFile?(folder?: string): Promise<ScratchFile>;
  /** A path with its symbolic links resolved; anything else as it is. */
  realPath(location: string): string;
  thisProcess(): ProcessId | undefined;
  /** Whether a process of this host still runs. */
  isRunning(process: ProcessId): boolean;
}

/** The memory of the calling thread. */
export interface Heap {
  /** The bytes in buffers and in other objects, dead ones included. */
  usage(): { buffers: number; objects: number };
  /** Frees what was made lately and is dead. It is quick, and may do nothing. */
  collectYoung(): void;
  collectAll(): Promise<void>;
}

export interface Thread {
  post(message: unknown, transfer: ArrayBuffer[]): void;
  stop(): Promise<void>;
}

/** A file that vanishes when it is closed or the process ends. */
export interface ScratchFile {
  write(bytes: Uint8Array, position: number): Promise<void>;
  read(into: Uint8Array, position: number): Promise<void>;
  close(): Promise<void>;
}

export interface ProcessId {
  readonly host: string;
  /** On Linux, tells apart the containers and boots of one host name, whose process ids are unrelated. */
  readonly namespace?: string;
  readonly pid: number;
  readonly started?: string;
}

import { type FileHandle, open } from 'node:fs/promises';

import { describe } from '../../core/check';
import { prefixError, createError } from '../../core/errors';
import { fileError, statFile } from '../../core/files';
import { type Channels, checkPixelLimit, createImage, type Depth, type Image, WHITE } from '../../core/image';
import { runJob } from '../../core/job';
import type { TaskOptions } from '../../core/task';
import type { FrameRecord } from './fields';

const MAGIC = '\x93NUMPY';
/** NumPy's own reader refuses a longer header. */
const LONGEST_HEADER = 10_000;
/** The headers that we write are padded to this size, so that the frame count can be filled in last. */
const WRITTEN_HEADER_BYTES = 128;

export interface NpyHeader {
  kind: 'u' | 'i' | 'f';
  sampleBytes: number;
  bigEndian: boolean;
  isBoolean: boolean;
  shape: number[];
  dataStart: number;
}

function product(sizes: readonly number[]): number {
  return sizes.reduce((total, size) => total * size, 1);
}

async function readRange(path: string, position: number, length: number): Promise<Buffer> {
  try {
    const file = await open(path);
    const reading = file.read(Buffer.allocUnsafeSlow(length), 0, length, position);
    const { buffer, bytesRead } = await reading.finally(() => file.close());
    return buffer.subarray(0, bytesRead);
  } catch (error) {
    throw fileError(path, error);
  }
}

function parseHeader(start: Buffer, fileBytes: number): NpyHeader {
  if (start.length < 12 || start.toString('latin1', 0, MAGIC.length) !== MAGIC)
    throw createError('ERR_FILE_PARSE', 'it is not a NumPy array file');
  const textStart = start[6] === 1 ? 10 : 12;
  const dataStart = textStart + start.readUIntLE(8, textStart - 8);
  const text = start.toString('latin1', textStart, dataStart);
  const shape = /['"]shape['"]\s*:\s*\(([\dL,\s]*)\)/.exec(text)?.[1];
  if (shape === undefined) throw createError('ERR_FILE_PARSE', 'its header has no shape');
  const type = /['"]descr['"]\s*:\s*['"]([^'"]*)/.exec(text)?.[1] ?? 'a record';
  if (!/^[<>|=]?(b1|[ui][1248]|f[248])$/.test(type))
    throw createError('ERR_UNSUPPORTED_FORMAT', `its type is ${describe(type)}; save it as integers or floats`);
  if (/['"]fortran_order['"]\s*:\s*True/.test(text))
    throw createError('ERR_UNSUPPORTED_FORMAT', 'it is in Fortran order; save numpy.ascontiguousarray of it');
  const letter = type.at(-2) as NpyHeader['kind'] | 'b';
  const header: NpyHeader = {
    kind: letter === 'b' ? 'u' : letter,
    sampleBytes: Number(type.at(-1)),
    bigEndian: type.startsWith('>'),
    isBoolean: letter === 'b',
    shape: shape.match(/\d+/g)?.map(Number) ?? [],
    dataStart,
  };
  const needed = dataStart + product(header.shape) * header.sampleBytes;
  if (fileBytes < needed)
    throw createError(
      'ERR_FILE_PARSE',
      `it is cut short: shape (${shape}) needs ${needed} bytes, and it has ${fileBytes}`,
    );
  return header;
}

export async function readNpyHeader(path: string): Promise<NpyHeader> {
  const { size } = await statFile(path);
  const start = await readRange(path, 0, LONGEST_HEADER);
  try {
    return parseHeader(start, size);
  } catch (error) {
    throw prefixError(path, error);
  }
}

/** Returns a frame's stored shape and its unpacked size. A record without an offset means the whole array. */
function frameShape(header: NpyHeader, record: FrameRecord): { stored: number[] } & Omit<Image, 'data'> {
  const { offset, bitpack_dim: packedAxis } = record;
  const stored = header.shape.slice(offset === undefined && header.shape.length < 4 ? 0 : 1);
  const [rows = 0, columns = 0, channels = 1] = stored;
  const shape = `shape (${header.shape.join(', ')})`;
  if (stored.length > 3 || rows * columns * channels === 0 || channels > 4)
    throw createError('ERR_DATASET', `its ${shape} is not (frames, height, width) with up to 4 channels`);
  if (offset === undefined && product(stored) !== product(header.shape))
    throw createError('ERR_DATASET', `its ${shape} holds several frames, so the metadata must give an offset`);
  if (offset !== undefined && offset >= header.shape[0]!)
    throw createError('ERR_DATASET', `its ${shape} has no frame at offset ${offset}`);
  const width = packedAxis === 2 ? record.w! : columns;
  const height = packedAxis === 1 ? record.h! : rows;
  const packedSide = packedAxis === 2 ? width : height;
  if (packedAxis && (header.sampleBytes > 1 || Math.ceil(packedSide / 8) !== stored[packedAxis - 1]))
    throw createError('ERR_DATASET', `its ${shape} is not ${packedSide} bits packed into bytes on axis ${packedAxis}`);
  checkPixelLimit(width, height);
  return { stored, width, height, channels: channels as Channels };
}

/** Returns the count that means white, if the frame holds counts of binary exposures. */
function bitplanesOf(header: NpyHeader, record: FrameRecord): number | undefined {
  return record.bitpack_dim !== undefined || header.isBoolean ? 1 : record.bitplanes;
}

function depthFor({ kind, sampleBytes }: NpyHeader): Depth {
  if (kind !== 'u' || sampleBytes > 2) return 'float32';
  return sampleBytes === 1 ? 'uint8' : 'uint16';
}

/** Reads and unpacks one frame. `countsAs` scales counts to that depth, with `bitplanes` as white. */
export async function readNpyFrame(
  path: string,
  record: FrameRecord,
  { signal, countsAs }: TaskOptions & { countsAs?: Depth },
): Promise<Image> {
  const header = await readNpyHeader(path);
  const { kind, sampleBytes, bigEndian } = header;
  let shape;
  try {
    shape = frameShape(header, record);
  } catch (error) {
    throw prefixError(path, error);
  }
  const length = product(shape.stored) * sampleBytes;
  if (length >= 2 ** 31)
    throw createError('ERR_LIMIT', `${path}: a frame of ${length} bytes is over the limit of 2 GB`);
  const bytes = await readRange(path, header.dataStart + (record.offset ?? 0) * length, length);
  const bitplanes = bitplanesOf(header, record);
  const scaled = countsAs !== undefined && bitplanes !== undefined;
  const out = createImage({ ...shape, depth: scaled ? countsAs : depthFor(header) });
  const layout = { kind, sampleBytes, bigEndian, packedAxis: record.bitpack_dim ?? 0 };
  await runJob(
    'decodeNpyFrame',
    { bytes, ...layout, scale: scaled ? WHITE[countsAs] / bitplanes : 1, out },
    { signal },
  );
  return out;
}

/** Appends frames of unsigned integers to a new file. */
export class NpyWriter {
  frames = 0;

  private constructor(
    private readonly file: FileHandle,
    private readonly sampleBytes: number,
    private readonly frameShape: readonly number[],
  ) {}

  static async create(path: string, sampleBytes: number, frameShape: readonly number[]): Promise<NpyWriter> {
    const writer = new NpyWriter(await open(path, 'wx'), sampleBytes, frameShape);
    await writer.file.writeFile(writer.header());
    return writer;
  }

  async append(bytes: Uint8Array): Promise<void> {
    await this.file.writeFile(bytes);
    this.frames++;
  }

  /** Closing twice is harmless. */
  async close(): Promise<void> {
    if (this.file.fd === -1) return;
    await this.file.write(this.header(), 0, WRITTEN_HEADER_BYTES, 0).finally(() => this.file.close());
  }

  private header(): Buffer {
    const type = `${this.sampleBytes === 1 ? '|' : '<'}u${this.sampleBytes}`;
    const text = `{'descr': '${type}', 'fortran_order': False, 'shape': (${[this.frames, ...this.frameShape].join(', ')}), }`;
    const start = `${MAGIC}\x01\x00${String.fromCharCode(WRITTEN_HEADER_BYTES - 10)}\x00`;
    return Buffer.from(`${(start + text).padEnd(WRITTEN_HEADER_BYTES - 1)}\n`, 'latin1');
  }
}

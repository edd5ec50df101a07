// Reads TIFF's tag directories (IFDs), which Exif uses too.
import { createError } from '../../core/errors';
import { damageError, LARGEST_BLOCK, type Reader } from '../reader';

export interface Entry {
  type: number;
  /** The values, in the byte order of their tree. */
  bytes: Buffer;
  /** The values' offset in the original file, if they were outside the directory. */
  offset?: number;
}

export interface Directory {
  entries: Map<number, Entry>;
  children: Map<number, Directory>;
}

export interface TagTree {
  isLittleEndian: boolean;
  main: Directory;
}

export const TYPE = { byte: 1, ascii: 2, short: 3, long: 4, rational: 5, undefined: 7 } as const;
/** The bytes that a value takes, by type. Pointers to unknown directories, and BigTIFF's own types, cannot be carried. */
const VALUE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8];
const SIGNED_RATIONAL = 10;
const UTF8 = 129;

export const EXIF_DIRECTORY = 0x8769;
export const INTEROP_DIRECTORY = 0xa005;
const GPS_DIRECTORY = 0x8825;
/** Each directory may hold only these, so that no file can make a loop of them. */
const CHILDREN: Partial<Record<number, number[]>> = {
  0: [EXIF_DIRECTORY, GPS_DIRECTORY],
  [EXIF_DIRECTORY]: [INTEROP_DIRECTORY],
};
const MOST_ENTRIES = 4096;

export function valueBytes(type: number): number {
  return type === UTF8 ? 1 : (VALUE_BYTES[type] ?? 0);
}

/** Returns the size of the unit to reverse when the byte order changes. A fraction is two numbers. */
export function numberBytes(type: number): number {
  return type === TYPE.rational || type === SIGNED_RATIONAL ? 4 : valueBytes(type);
}

export function readNumber(bytes: Buffer, at: number, size: number, isLittleEndian: boolean): number {
  if (size === 8) return Number(isLittleEndian ? bytes.readBigUInt64LE(at) : bytes.readBigUInt64BE(at));
  return isLittleEndian ? bytes.readUIntLE(at, size) : bytes.readUIntBE(at, size);
}

export function packNumbers(numbers: readonly number[], size: number, isLittleEndian: boolean): Buffer {
  const bytes = Buffer.alloc(size * numbers.length);
  numbers.forEach((number, i) => bytes[isLittleEndian ? 'writeUIntLE' : 'writeUIntBE'](number, size * i, size));
  return bytes;
}

/** Returns an entry's unsigned numbers, at most `most` of them. */
export function numbersOf({ isLittleEndian }: TagTree, entry: Entry | undefined, most: number = 2): number[] {
  if (!entry) return [];
  const size = numberBytes(entry.type);
  const length = Math.min(entry.bytes.length / size, most);
  return Array.from({ length }, (_, i) => readNumber(entry.bytes, size * i, size, isLittleEndian));
}

export function entryOf({ isLittleEndian }: TagTree, type: number, numbers: readonly number[]): Entry {
  return { type, bytes: packNumbers(numbers, numberBytes(type), isLittleEndian) };
}

export function emptyDirectory(): Directory {
  return { entries: new Map(), children: new Map() };
}

export class TiffReader {
  /** How many tags could not be read, because they point outside the file. */
  lostTags = 0;
  #bytesLeft = 2 * LARGEST_BLOCK;

  private constructor(
    private readonly reader: Reader,
    readonly isLittleEndian: boolean,
    /** The size of an offset: 8 in BigTIFF, or else 4. */
    private readonly wordBytes: number,
    readonly firstOffset: number,
  ) {}

  static async open(reader: Reader): Promise<TiffReader> {
    const head = await reader.read(0, 8);
    const mark = head.toString('latin1', 0, 4);
    if (!['II*\0', 'MM\0*', 'II+\0', 'MM\0+'].includes(mark)) throw damageError('it has no TIFF header');
    const isLittleEndian = mark.startsWith('II');
    const size = mark.includes('+') ? 8 : 4;
    return new TiffReader(
      reader,
      isLittleEndian,
      size,
      readNumber(await reader.read(size, size), 0, size, isLittleEndian),
    );
  }

  #number(bytes: Buffer, at: number, size: number): number {
    return readNumber(bytes, at, size, this.isLittleEndian);
  }

  /** `next` is the offset of the directory that follows, or 0. Only the `wanted` tags of this directory are read. */
  async directory(
    offset: number,
    wanted: (tag: number) => boolean,
    kind: number = 0,
  ): Promise<Directory & { next: number }> {
    const { reader, wordBytes } = this;
    const countBytes = wordBytes === 8 ? 8 : 2;
    const entryBytes = 4 + 2 * wordBytes;
    const count = this.#number(await reader.read(offset, countBytes), 0, countBytes);
    if (count > MOST_ENTRIES) throw damageError(`a directory claims ${count} tags`);
    const table = await reader.read(offset + countBytes, count * entryBytes);
    const directory = emptyDirectory();
    for (let at = 0; at < table.length; at += entryBytes) {
      const tag = this.#number(table, at, 2);
      if (wanted(tag)) await this.#readEntry(tag, table.subarray(at, at + entryBytes), directory, kind);
    }
    const end = offset + countBytes + table.length;
    const next = end + wordBytes > reader.size ? 0 : this.#number(await reader.read(end, wordBytes), 0, wordBytes);
    return { ...directory, next };
  }

  async #readEntry(tag: number, row: Buffer, { entries, children }: Directory, kind: number): Promise<void> {
    const { reader, wordBytes } = this;
    const type = this.#number(row, 2, 2);
    const field = row.subarray(4 + wordBytes);
    if ([EXIF_DIRECTORY, GPS_DIRECTORY, INTEROP_DIRECTORY].includes(tag)) {
      const offset = this.#number(field, 0, type >= 16 ? wordBytes : 4);
      if (offset === 0 || !CHILDREN[kind]?.includes(tag) || children.has(tag)) return;
      if (offset + 2 > reader.size) this.lostTags++;
      else children.set(tag, await this.directory(offset, () => true, tag));
      return;
    }
    const length = valueBytes(type) * this.#number(row, 4, wordBytes);
    if (length === 0) return;
    if (length <= wordBytes) return void entries.set(tag, { type, bytes: field.subarray(0, length) });
    const offset = this.#number(field, 0, wordBytes);
    if (offset + length > reader.size) {
      this.lostTags++;
      return;
    }
    this.#bytesLeft -= length;
    if (this.#bytesLeft < 0) throw createError('ERR_LIMIT', 'its tags are over the limit of 32 MB');
    entries.set(tag, { type, bytes: await reader.read(offset, length), offset });
  }

  async tree(wanted: (tag: number) => boolean = () => true): Promise<TagTree> {
    return { isLittleEndian: this.isLittleEndian, main: await this.directory(this.firstOffset, wanted) };
  }
}

// Writes a tree of tags. Many maker notes hold offsets that count from the TIFF header, so a note stays where it was.
import {
  type Directory,
  type Entry,
  EXIF_DIRECTORY,
  numberBytes,
  packNumbers,
  readNumber,
  type TagTree,
  TYPE,
  valueBytes,
} from './ifd';

export const MAKER_NOTE = 0x927c;
const USER_COMMENT = 0x9286;
const CFA_PATTERN = 0xa302;
const HEADER_BYTES = 8;
const ENTRY_BYTES = 12;
/** A maker note at a larger offset, as in some TIFFs, is moved, since keeping its place would need too much padding. */
const FURTHEST_NOTE = 0xffff;
/** The lengths of the names that makers put before a note's directory. */
const NOTE_PREFIXES = [0, 6, 8, 10, 12, 14];

/** Returns the positions of the offset fields in a directory at `start`, or undefined if no directory is there. */
function offsetFields(note: Buffer, start: number, isLittleEndian: boolean): number[] | undefined {
  if (start + 2 > note.length) return undefined;
  const count = readNumber(note, start, 2, isLittleEndian);
  if (count === 0 || start + 2 + ENTRY_BYTES * count > note.length) return undefined;
  const rows = Array.from({ length: count }, (_, i) => start + 2 + ENTRY_BYTES * i);
  const sizeAt = (row: number): number => valueBytes(readNumber(note, row + 2, 2, isLittleEndian));
  if (sizeAt(rows[0]!) === 0) return undefined;
  return rows.filter((row) => sizeAt(row) * readNumber(note, row + 4, 4, isLittleEndian) > 4).map((row) => row + 8);
}

/** Updates a maker note's offsets for its new position. Offsets that count from the note's own start need no change. */
function movedNote({ bytes, offset: from = 0 }: Entry, to: number): Buffer {
  for (const [start, isLittleEndian] of NOTE_PREFIXES.flatMap((start) => [
    [start, true] as const,
    [start, false] as const,
  ])) {
    const fields = offsetFields(bytes, start, isLittleEndian) ?? [];
    const places = fields.map((at) => readNumber(bytes, at, 4, isLittleEndian) - from);
    if (fields.length === 0 || places.some((place) => place < fields.at(-1)!)) continue;
    const moved = Buffer.from(bytes);
    for (const [i, place] of places.entries())
      if (place < bytes.length) moved.set(packNumbers([to + place], 4, isLittleEndian), fields[i]);
    return moved;
  }
  return bytes;
}

class TreeWriter {
  readonly #pieces: [offset: number, bytes: Buffer][] = [];
  readonly #note: Entry | undefined;
  readonly #pinned: number | undefined;
  /** The next free offsets before the pinned maker note and after it. */
  #before = HEADER_BYTES;
  #after: number;

  constructor(
    private readonly tree: TagTree,
    movesNote: boolean,
  ) {
    this.#note = tree.main.children.get(EXIF_DIRECTORY)?.entries.get(MAKER_NOTE);
    const { offset = 0, bytes = [] } = this.#note ?? {};
    this.#pinned = !movesNote && offset >= HEADER_BYTES && offset <= FURTHEST_NOTE ? offset : undefined;
    this.#after = this.#pinned === undefined ? HEADER_BYTES : 2 * Math.ceil((offset + bytes.length) / 2);
  }

  #pack(size: number, ...numbers: number[]): Buffer {
    return packNumbers(numbers, size, this.tree.isLittleEndian);
  }

  #allocate(length: number): number {
    const even = length + (length % 2);
    if (this.#before + even <= (this.#pinned ?? 0)) return (this.#before += even) - even;
    return (this.#after += even) - even;
  }

  #field(entry: Entry): Buffer {
    const { bytes } = entry;
    if (bytes.length <= 4) return Buffer.concat([bytes], 4);
    const isNote = entry === this.#note;
    const offset = (isNote ? this.#pinned : undefined) ?? this.#allocate(bytes.length);
    this.#pieces.push([offset, isNote && offset !== entry.offset ? movedNote(entry, offset) : bytes]);
    return this.#pack(4, offset);
  }

  #directory({ entries, children }: Directory): number {
    const tags = [...entries.keys(), ...children.keys()].sort((a, b) => a - b);
    const offset = this.#allocate(2 + ENTRY_BYTES * tags.length + 4);
    const rows = tags.flatMap((tag) => {
      const entry = entries.get(tag);
      if (!entry) return [this.#pack(2, tag, TYPE.long), this.#pack(4, 1, this.#directory(children.get(tag)!))];
      return [
        this.#pack(2, tag, entry.type),
        this.#pack(4, entry.bytes.length / valueBytes(entry.type)),
        this.#field(entry),
      ];
    });
    this.#pieces.push([offset, Buffer.concat([this.#pack(2, tags.length), ...rows])]);
    return offset;
  }

  write(): Buffer {
    const first = this.#directory(this.tree.main);
    const block = Buffer.alloc(this.#after);
    block.write(this.tree.isLittleEndian ? 'II*\0' : 'MM\0*');
    block.set(this.#pack(4, first), 4);
    for (const [offset, bytes] of this.#pieces) block.set(bytes, offset);
    return block;
  }
}

/** Serialises the tree. `movesNote` gives the smallest block, but may corrupt an unusual maker note. */
export function writeTree(tree: TagTree, movesNote: boolean = false): Buffer {
  return new TreeWriter(tree, movesNote).write();
}

function swappedEntry(tag: number, entry: Entry): Entry {
  const bytes = Buffer.from(entry.bytes);
  const swap = (start: number, end: number, size: number): void => {
    for (let at = start; at + size <= end; at += size) bytes.subarray(at, at + size).reverse();
  };
  // These two are plain bytes by their type, but hold 16-bit numbers.
  if (tag === USER_COMMENT && bytes.toString('latin1', 0, 7) === 'UNICODE') swap(8, bytes.length, 2);
  else if (tag === CFA_PATTERN) swap(0, 4, 2);
  else if (numberBytes(entry.type) > 1) swap(0, bytes.length, numberBytes(entry.type));
  return { ...entry, bytes };
}

/** A maker note keeps its own byte order, which readers find for themselves. */
export function inOtherByteOrder({ entries, children }: Directory): Directory {
  return {
    entries: new Map([...entries].map(([tag, entry]) => [tag, swappedEntry(tag, entry)])),
    children: new Map([...children].map(([tag, child]) => [tag, inOtherByteOrder(child)])),
  };
}

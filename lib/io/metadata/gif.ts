import type { Reader } from '../reader';
import { LATER_FRAMES } from './blocks';

const EXTENSION = 0x21;
const FRAME = 0x2c;

function paletteBytes(flags: number): number {
  return flags & 0x80 ? 3 << ((flags & 7) + 1) : 0;
}

export async function* extrasOfGif(reader: Reader): AsyncGenerator<string> {
  const byteAt = async (offset: number): Promise<number> => (await reader.read(offset, 1))[0]!;
  let at = 13 + paletteBytes(await byteAt(10));
  for (let hasFrame = false; ;) {
    const kind = await byteAt(at);
    if (kind === FRAME && hasFrame) break;
    if (kind !== FRAME && kind !== EXTENSION) return;
    hasFrame ||= kind === FRAME;
    at += kind === FRAME ? 11 + paletteBytes(await byteAt(at + 9)) : 2;
    // Its data is a run of blocks, each of which starts with its length.
    for (let length = 1; length > 0; at += 1 + length) length = await byteAt(at);
  }
  yield LATER_FRAMES;
}

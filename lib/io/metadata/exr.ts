// The `timeCode` and `framesPerSecond` attributes of an EXR, for a picture that comes from or goes to a DPX.
import { frameRateOf, timecodeOf } from '../exr-facts';
import type { ExrAttribute, ExrPart } from '../exr-header';
import { packNumbers } from './ifd';
import { frameRateFraction, packTimecode, type Timing, timingOf } from './timing';

const FIRST_ATTRIBUTE = 8;

export function timingOfExr(part: ExrPart): Timing {
  return timingOf(timecodeOf(part), [frameRateOf(part)]);
}

function attribute(name: string, type: string, numbers: number[]): ExrAttribute {
  return { name, type, value: packNumbers(numbers, 4, true) };
}

/** Returns the offset of the zero that ends the header. An attribute is a name, a type, a size and a value. */
function endOfHeader(file: Buffer): number {
  let offset = FIRST_ATTRIBUTE;
  while (file[offset] !== 0) {
    const sizeAt = file.indexOf(0, file.indexOf(0, offset) + 1) + 1;
    offset = sizeAt + 4 + file.readUInt32LE(sizeAt);
  }
  return offset;
}

/** Returns the pieces of the new file. `file` is one that we wrote, with one part, and is changed. */
export function addExrTiming(file: Buffer, { timecode, frameRate }: Timing): Uint8Array[] {
  const attributes = [];
  if (frameRate !== undefined) attributes.push(attribute('framesPerSecond', 'rational', frameRateFraction(frameRate)));
  if (timecode !== undefined) attributes.push(attribute('timeCode', 'timecode', [packTimecode(timecode), 0]));
  const added = Buffer.concat(
    attributes.flatMap(({ name, type, value }) => [
      Buffer.from(`${name}\0${type}\0`),
      packNumbers([value.length], 4, true),
      value,
    ]),
  );
  const end = endOfHeader(file);
  // The table of offsets follows the header, and ends where the first block that it points at begins.
  let tableEnd = file.length;
  for (let entry = end + 1; entry < tableEnd; entry += 8) {
    const offset = file.readBigUInt64LE(entry);
    tableEnd = Math.min(tableEnd, Number(offset));
    file.writeBigUInt64LE(offset + BigInt(added.length), entry);
  }
  return [file.subarray(0, end), added, file.subarray(end)];
}

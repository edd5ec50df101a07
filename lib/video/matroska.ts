// Writes just enough Matroska (RFC 9559) to give ffmpeg raw frames with timestamps, which raw video cannot carry.
import type { PlaneFormat } from './planes';

const NANOSECONDS = 1e9;
/** A size of all ones means unknown, as it is for a stream. */
const OPEN_SEGMENT = Buffer.from('1853806701ffffffffffffff', 'hex');
/** This marks a block as a keyframe of track 1, at the cluster's own time. */
const BLOCK_START = Buffer.from('81000080', 'hex');

const LAYOUTS = {
  420: { name: 'I420', halving: 11 },
  422: { name: 'Y42B', halving: 10 },
  444: { name: '444P', halving: 0 },
};

function unsigned(value: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt(Math.round(value)));
  return bytes;
}

/** Returns an element, or the start of one whose last `pending` bytes are written separately. */
function element(id: string, parts: Buffer[], pending: number = 0): Buffer {
  const size = unsigned(parts.reduce((sum, part) => sum + part.length, pending));
  size[0] = 1;
  return Buffer.concat([Buffer.from(id, 'hex'), size, ...parts]);
}

function integer(id: string, value: number): Buffer {
  return element(id, [unsigned(value)]);
}

function text(id: string, value: string): Buffer {
  return element(id, [Buffer.from(value, 'latin1')]);
}

/** Returns ffmpeg's code for a raw layout. Layouts with deep samples or alpha use the codes of its NUT format. */
function fourCc({ sampling, bits, hasAlpha }: PlaneFormat): string {
  const { name, halving } = LAYOUTS[sampling === 'gray' ? '444' : sampling];
  if (bits === 8 && !hasAlpha) return name;
  return `Y${hasAlpha ? 4 : 3}${String.fromCharCode(halving, bits)}`;
}

export function streamHeader(format: PlaneFormat, fps: number): Buffer {
  const ebml = element('1a45dfa3', [text('4282', 'matroska'), integer('4287', 2), integer('4285', 2)]);
  const info = element('1549a966', [integer('2ad7b1', 1)]);
  const video = element('e0', [
    integer('b0', format.width),
    integer('ba', format.height),
    text('2eb524', fourCc(format)),
  ]);
  const identity = [integer('d7', 1), integer('73c5', 1), integer('83', 1), text('86', 'V_UNCOMPRESSED')];
  // A track that states no language is English, and the result would be tagged so.
  const language = text('22b59c', 'und');
  const track = element('ae', [...identity, language, integer('23e383', NANOSECONDS / fps), video]);
  return Buffer.concat([ebml, OPEN_SEGMENT, info, element('1654ae6b', [track])]);
}

/** A cluster of one block, up to the frame's own bytes. */
export function frameHeader(seconds: number, bytes: number): Buffer {
  return element('1f43b675', [integer('e7', seconds * NANOSECONDS), element('a3', [BLOCK_START], bytes)], bytes);
}

// The attributes of an EXR part, read from the bytes that the addon has checked, and written again without change.
import type { ExrColorTags } from '../space/reading';

export interface ExrAttribute {
  /** The name and the type have one character for each byte, so that they survive in any encoding. */
  name: string;
  type: string;
  value: Buffer;
}

export interface ExrChannel {
  /** The name as it is stored, with one character for each byte. */
  storedName: string;
  type: (typeof CHANNEL_TYPES)[number];
  /** Tells lossy compression that the values are perceptually uniform. */
  isPerceptual: boolean;
  sampling: readonly [number, number];
}

/** A rectangle of pixels. `x` and `y` are its top left corner, and may be negative. */
export interface ExrWindow {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface ExrPart {
  name: string;
  /** The names of the channels that can be read. A deep part has none. */
  channels: string[];
  /** Every channel by name, including those of a deep part. */
  stored: Map<string, ExrChannel>;
  /** All channels, in the file's order. */
  channelList: ExrChannel[];
  attributes: Map<string, ExrAttribute>;
  isDeep: boolean;
  compression: string;
  dataWindow: ExrWindow;
  displayWindow: ExrWindow;
  /** The stereo view that the whole part belongs to. */
  view?: string;
  /** The stereo views that appear in its channel names. */
  views?: string[];
  interopId?: string;
  /** The names of the Cryptomatte layers that its attributes describe. */
  cryptomattes: string[];
}

const CHANNEL_TYPES = ['uint', 'half', 'float'] as const;
const CHANNEL_BYTES = 16;
/** Each is stored as its index. The last two came with OpenEXR 3.4. */
const COMPRESSIONS = 'none rle zips zip piz pxr24 b44 b44a dwaa dwab htj2k256 htj2k32'.split(' ');
/** OpenEXR gives this to a window that a file leaves out. */
const DEFAULT_WINDOW: ExrWindow = { x: 0, y: 0, width: 64, height: 64 };

type Attributes = ExrPart['attributes'];

function nameAt(bytes: Buffer, start: number): string {
  return bytes.toString('latin1', start, bytes.indexOf(0, start));
}

function parseAttributes(bytes: Buffer): Attributes {
  const attributes: Attributes = new Map();
  for (let at = 0; at < bytes.length;) {
    const name = nameAt(bytes, at);
    const type = nameAt(bytes, at + name.length + 1);
    const start = at + name.length + type.length + 6;
    at = start + bytes.readUInt32LE(start - 4);
    attributes.set(name, { name, type, value: bytes.subarray(start, at) });
  }
  return attributes;
}

/** Returns an attribute's bytes, unless it is absent or of another type. */
export function valueOf(attributes: Attributes, name: string, type: string): Buffer | undefined {
  const attribute = attributes.get(name);
  return attribute?.type === type ? attribute.value : undefined;
}

export function textOf(attributes: Attributes, name: string): string | undefined {
  return valueOf(attributes, name, 'string')?.toString();
}

export function compareChannels(a: ExrChannel, b: ExrChannel): number {
  return Number(a.storedName > b.storedName) - Number(a.storedName < b.storedName);
}

function parseChannels(bytes: Buffer = Buffer.of(0)): ExrChannel[] {
  const channels = new Map<string, ExrChannel>();
  for (let at = 0; bytes[at]; at += CHANNEL_BYTES) {
    const storedName = nameAt(bytes, at);
    at += storedName.length + 1;
    channels.set(storedName, {
      storedName,
      type: CHANNEL_TYPES[bytes.readInt32LE(at)] ?? 'float',
      isPerceptual: bytes[at + 4] !== 0,
      sampling: [bytes.readInt32LE(at + 8), bytes.readInt32LE(at + 12)],
    });
  }
  return [...channels.values()].sort(compareChannels);
}

function parseWindow(bytes: Buffer | undefined): ExrWindow {
  if (!bytes) return DEFAULT_WINDOW;
  const [x, y] = [bytes.readInt32LE(0), bytes.readInt32LE(4)];
  return { x, y, width: bytes.readInt32LE(8) - x + 1, height: bytes.readInt32LE(12) - y + 1 };
}

function parseTexts(bytes: Buffer): string[] {
  const texts = [];
  for (let at = 0; at < bytes.length; at += 4 + bytes.readUInt32LE(at))
    texts.push(bytes.toString('utf8', at + 4, at + 4 + bytes.readUInt32LE(at)));
  return texts;
}

export function parseExrPart(header: Uint8Array): ExrPart {
  const attributes = parseAttributes(Buffer.from(header.buffer, header.byteOffset, header.length));
  const channelList = parseChannels(valueOf(attributes, 'channels', 'chlist'));
  const stored = new Map(channelList.map((channel) => [Buffer.from(channel.storedName, 'latin1').toString(), channel]));
  const isDeep = !['scanlineimage', 'tiledimage', undefined].includes(textOf(attributes, 'type'));
  const views = valueOf(attributes, 'multiView', 'stringvector');
  const interopId = textOf(attributes, 'colorInteropID');
  return {
    name: textOf(attributes, 'name') ?? '',
    channels: isDeep ? [] : [...stored.keys()],
    stored,
    channelList,
    attributes,
    isDeep,
    compression: COMPRESSIONS[valueOf(attributes, 'compression', 'compression')?.[0] ?? -1] ?? 'zip',
    dataWindow: parseWindow(valueOf(attributes, 'dataWindow', 'box2i')),
    displayWindow: parseWindow(valueOf(attributes, 'displayWindow', 'box2i')),
    view: textOf(attributes, 'view'),
    views: views && parseTexts(views),
    interopId: interopId === '' ? undefined : interopId,
    cryptomattes: [...attributes.keys()]
      .filter((name) => /^cryptomatte\/\w+\/name$/.test(name))
      .flatMap((name) => textOf(attributes, name) ?? []),
  };
}

function ownColorTags({ attributes, interopId }: ExrPart): ExrColorTags {
  const primaries = valueOf(attributes, 'chromaticities', 'chromaticities');
  return {
    isAcesContainer: valueOf(attributes, 'acesImageContainerFlag', 'int')?.readInt32LE() === 1,
    interopId,
    chromaticities: primaries && Array.from({ length: 8 }, (_, i) => primaries.readFloatLE(4 * i)),
  };
}

/** A part that does not name its own colour space has that of the first. */
export function colorTagsOf(parts: readonly ExrPart[], part: number): ExrColorTags {
  const own = ownColorTags(parts[part]!);
  return own.isAcesContainer || own.interopId !== undefined ? own : ownColorTags(parts[0]!);
}

export function textAttribute(name: string, text: string): ExrAttribute {
  return { name, type: 'string', value: Buffer.from(text) };
}

export function compressionAttribute(compression: string): ExrAttribute {
  return { name: 'compression', type: 'compression', value: Buffer.of(COMPRESSIONS.indexOf(compression)) };
}

export function channelsAttribute(channels: readonly ExrChannel[]): ExrAttribute {
  const entries = channels.flatMap(({ storedName, type, isPerceptual, sampling }) => {
    const fields = Int32Array.of(CHANNEL_TYPES.indexOf(type), Number(isPerceptual), ...sampling);
    return [Buffer.from(`${storedName}\0`, 'latin1'), Buffer.from(fields.buffer)];
  });
  return { name: 'channels', type: 'chlist', value: Buffer.concat([...entries, Buffer.of(0)]) };
}

export function serializeAttributes(attributes: Iterable<ExrAttribute>): Buffer {
  return Buffer.concat(
    [...attributes].flatMap(({ name, type, value }) => [
      Buffer.from(`${name}\0${type}\0`, 'latin1'),
      Buffer.from(Uint32Array.of(value.length).buffer),
      value,
    ]),
  );
}

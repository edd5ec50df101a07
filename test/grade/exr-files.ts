// Writes and reads uncompressed scan-line EXRs straight from the file layout, so that tests do not rest on our own code.
import { readFileSync, writeFileSync } from 'node:fs';

const TYPES = ['uint', 'half', 'float'] as const;
const ARRAYS = { uint: Uint32Array, half: Uint16Array, float: Float32Array };

export interface ChannelSpec {
  type?: (typeof TYPES)[number];
  sampling?: number;
  /** A half is given by its bits. */
  at: (x: number, y: number) => number;
}

export interface PartSpec {
  /** A number is a float channel with that value everywhere. */
  channels: Record<string, number | ChannelSpec>;
  attributes?: Record<string, string | [type: string, value: Buffer]>;
  window?: [left: number, top: number, width: number, height: number];
}

export const ints = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer);
export const floats = (...values: number[]) => Buffer.from(Float32Array.from(values).buffer);
const text = (value: string) => Buffer.from(`${value}\0`, 'latin1');

function rowBytes({ type = 'float', sampling = 1, at }: ChannelSpec, width: number, y: number) {
  const samples = new ARRAYS[type](y % sampling === 0 ? width / sampling : 0);
  for (let x = 0; x < samples.length; x++) samples[x] = at(x * sampling, y);
  return Buffer.from(samples.buffer);
}

export function makeExr(path: string, ...specs: PartSpec[]) {
  const isMultiPart = specs.length > 1;
  const parts = specs.map(({ channels, attributes, window: [left, top, width, height] = [0, 0, 4, 2] }, index) => {
    const sorted = Object.keys(channels)
      .sort()
      .map((name) => {
        const given = channels[name];
        return { name, ...(typeof given === 'number' ? { at: () => given } : given) };
      });
    const list = sorted.flatMap(({ name, type = 'float', sampling = 1 }) => [
      text(name),
      ints(TYPES.indexOf(type), 0, sampling, sampling),
    ]);
    const all: PartSpec['attributes'] = {
      channels: ['chlist', Buffer.concat([...list, Buffer.of(0)])],
      compression: ['compression', Buffer.of(0)],
      dataWindow: ['box2i', ints(left, top, left + width - 1, top + height - 1)],
      displayWindow: ['box2i', ints(left, top, left + width - 1, top + height - 1)],
      lineOrder: ['lineOrder', Buffer.of(0)],
      pixelAspectRatio: ['float', floats(1)],
      screenWindowCenter: ['v2f', floats(0, 0)],
      screenWindowWidth: ['float', floats(1)],
      ...(isMultiPart && { name: `part${index}`, type: 'scanlineimage', chunkCount: ['int', ints(height)] }),
      ...attributes,
    };
    const header = Object.entries(all).flatMap(([name, given]) => {
      const [type, value] = typeof given === 'string' ? ['string', Buffer.from(given)] : given;
      return [text(name), text(type), ints(value.length), value];
    });
    const rows = Array.from({ length: height }, (_, y) => {
      const data = Buffer.concat(sorted.map((channel) => rowBytes(channel, width, y)));
      return Buffer.concat([ints(...(isMultiPart ? [index] : []), top + y, data.length), data]);
    });
    return { header: Buffer.concat([...header, Buffer.of(0)]), rows };
  });
  const headers = [...parts.map(({ header }) => header), Buffer.alloc(Number(isMultiPart))];
  const opening = Buffer.concat([ints(20000630, isMultiPart ? 0x1402 : 0x402), ...headers]);
  const rows = parts.flatMap(({ rows }) => rows);
  let offset = opening.length + 8 * rows.length;
  const table = rows.map(({ length }) => ints((offset += length) - length, 0));
  writeFileSync(path, Buffer.concat([opening, ...table, ...rows]));
  return path;
}

/** Returns each part's attributes as `type:hex`, and its strings and its channels' types in plain words. */
export function headersOf(path: string) {
  const bytes = readFileSync(path);
  let at = 8;
  const next = () => bytes.toString('latin1', at, (at = bytes.indexOf(0, at) + 1) - 1);
  const parts = [];
  do {
    const attributes: Record<string, string> = {};
    const channels: { name: string; type: string; sampling: number }[] = [];
    const window = [];
    for (let name = next(); name !== ''; name = next()) {
      const type = next();
      const end = at + 4 + bytes.readInt32LE(at);
      at += 4;
      attributes[name] =
        type === 'string' ? bytes.toString('utf8', at, end) : `${type}:${bytes.toString('hex', at, end)}`;
      if (name === 'dataWindow') window.push(...[0, 4, 8, 12].map((i) => bytes.readInt32LE(at + i)));
      for (; type === 'chlist' && at < end - 1; at += 16)
        channels.push({ name: next(), type: TYPES[bytes.readInt32LE(at)], sampling: bytes.readInt32LE(at + 8) });
      at = end;
    }
    parts.push({ attributes, channels, width: window[2] - window[0] + 1, height: window[3] - window[1] + 1 });
  } while (bytes[5] & 0x10 && bytes[at] !== 0);
  return { parts, bytes, tables: at + Number((bytes[5] & 0x10) !== 0) };
}

export function attributesOf(path: string, part = 0) {
  return headersOf(path).parts[part].attributes;
}

export function halfValue(bits: number) {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  return (bits & 0x8000 ? -1 : 1) * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}

/** Returns each part's channels over the whole data window. With `'bits'`, NaNs and signed zeros can be compared. */
export function samplesOf(path: string, as: 'values' | 'bits' = 'values') {
  const { parts, bytes, tables } = headersOf(path);
  let entry = tables;
  return parts.map(({ channels, width, height }) => {
    const samples = Object.fromEntries(channels.map(({ name }) => [name, [] as number[]]));
    for (let y = 0; y < height; y++, entry += 8) {
      let at = bytes.readUInt32LE(entry) + (parts.length > 1 ? 12 : 8);
      for (const { name, type, sampling } of channels) {
        for (let x = 0; x < width && y % sampling === 0; x += sampling, at += type === 'half' ? 2 : 4) {
          if (type === 'half')
            samples[name].push(as === 'bits' ? bytes.readUInt16LE(at) : halfValue(bytes.readUInt16LE(at)));
          else samples[name].push(as === 'bits' || type === 'uint' ? bytes.readUInt32LE(at) : bytes.readFloatLE(at));
        }
      }
    }
    return samples;
  });
}

import type { NativeFile, NativeHeader } from '../../typings/io';
import { unknownName } from '../core/check';
import { createError } from '../core/errors';

/** One to four channels of an EXR that make an image. */
export interface Layer {
  name: string;
  part: number;
  /** Full names, in the image's order. */
  channels: string[];
  /** The last channel is coverage, by which the others are multiplied. A vector's W is not. */
  hasAlpha: boolean;
}

type Parts = NativeHeader['parts'];

const LONG_NAMES = new Map([
  ['red', 'r'],
  ['green', 'g'],
  ['blue', 'b'],
  ['alpha', 'a'],
]);
/** A group of channels takes the first of these that it has in full. */
const ARRANGEMENTS = ['r g b', 'y ry by', 'x y z w', 'x y z', 'u v w', 'x y', 'u v', 'y'].map((set) => set.split(' '));

function prefixOf(channel: string): string {
  return channel.slice(0, Math.max(0, channel.lastIndexOf('.')));
}

function roleOf(channel: string): string {
  const suffix = channel.slice(channel.lastIndexOf('.') + 1).toLowerCase();
  return LONG_NAMES.get(suffix) ?? suffix;
}

function arrange(group: string[]): Pick<Layer, 'channels' | 'hasAlpha'> {
  const byRole = new Map(group.map((channel) => [roleOf(channel), channel]));
  const others = group.filter((channel) => roleOf(channel) !== 'a');
  const primaries = ['r', 'g', 'b'];
  const roles =
    primaries.filter((role) => byRole.has(role)).length >= 2
      ? primaries
      : ARRANGEMENTS.find((set) => set.every((role) => byRole.has(role)));
  // A missing primary gets a name that the file lacks, and so reads as 0.
  const color = roles?.map((role) => byRole.get(role) ?? `${group[0]}.${role}`) ?? others.slice(0, 4);
  const alpha = byRole.get('a');
  if (alpha === undefined || color.length % 2 === 0) {
    return { channels: color.length > 0 ? color : group.slice(0, 1), hasAlpha: false };
  }
  // Depth, like any other measurement, is not multiplied by coverage.
  return { channels: [...color, alpha], hasAlpha: roles === primaries || roles?.[0] === 'y' };
}

function qualified(parts: Parts, part: number, name: string): string {
  const partName = parts.length > 1 ? parts[part]!.name : '';
  if (name === '' || partName === '') return name || partName;
  return `${name}.`.startsWith(`${partName}.`) ? name : `${partName}.${name}`;
}

function alone(parts: Parts, part: number, channel: string): Layer {
  return { name: qualified(parts, part, channel), part, channels: [channel], hasAlpha: false };
}

/** Channels grouped by what precedes their last dot. Any left over, such as Z beside RGBA, are layers of their own. */
export function listLayers(parts: Parts): Layer[] {
  return parts.flatMap(({ channels }, part) => {
    const groups = new Map<string, string[]>();
    for (const channel of channels) {
      const prefix = prefixOf(channel);
      if (!groups.has(prefix)) groups.set(prefix, []);
      groups.get(prefix)!.push(channel);
    }
    return [...groups].flatMap(([prefix, group]) => {
      const layer = { name: qualified(parts, part, prefix), part, ...arrange(group) };
      const spare = group.filter((channel) => !layer.channels.includes(channel));
      return [layer, ...spare.map((channel) => alone(parts, part, channel))];
    });
  });
}

function mainLayer(layers: Layer[]): Layer {
  const isColor = ({ channels }: Layer): boolean => channels.length >= 3 && ['r', 'y'].includes(roleOf(channels[0]!));
  const main =
    layers.find((layer) => layer.name === '' && (isColor(layer) || roleOf(layer.channels[0]!) === 'y')) ??
    layers.find(({ name }) => /(^|\.)(combined|rgba?|beauty)$/i.test(name)) ??
    layers.find(isColor) ??
    layers[0];
  if (main) return main;
  throw createError('ERR_UNSUPPORTED_FORMAT', 'a deep EXR cannot be read; flatten it, as `oiiotool --flatten` does');
}

/** By a layer's name, a channel's name, or the end of just one layer's name. With no name, the picture itself. */
export function chooseLayer(parts: Parts, name: string | undefined): Layer {
  const layers = listLayers(parts);
  if (name === undefined) return mainLayer(layers);
  const singles = parts.flatMap(({ channels }, part) => channels.map((channel) => alone(parts, part, channel)));
  const exact = [...layers, ...singles].find((layer) => layer.name === name);
  if (exact) return exact;
  const endings = layers.filter((layer) => layer.name.endsWith(`.${name}`));
  if (endings.length === 1) return endings[0]!;
  throw unknownName(
    'layer',
    name,
    (endings.length > 1 ? endings : layers).map((layer) => layer.name),
  );
}

/** Returns true for a layer that is neither RGB nor luminance, such as depth, normals or motion vectors. */
export function holdsData({ channels }: Layer): boolean {
  return !['r', 'g', 'b', 'y'].includes(roleOf(channels[0]!));
}

export function isHalf(parts: Parts, layer: NativeFile['layer']): boolean {
  if (!layer) return false;
  const { channels, halves } = parts[layer.part]!;
  return layer.channels.every((channel) => halves.includes(channel) || !channels.includes(channel));
}

import { unknownName } from '../core/check';
import { createError } from '../core/errors';
import { DATA } from '../space/catalog';
import type { ExrPart } from './exr-header';
import { isBeautyName, isDataName, matchesLayer, type PassName, splitLayerName } from './pass-names';

/** One to four channels of an EXR that make an image. */
export interface Layer extends PassName {
  name: string;
  part: number;
  /** The channels' full names, in the image's order. */
  channels: string[];
  /** True if the last channel is alpha that premultiplies the others. A vector's W is not. */
  hasAlpha: boolean;
}

/**
 * Overrides which EXR layers are treated as colour and which as data. A name may contain `*` as a wildcard, and may be
 * just the last part of a layer's name.
 */
export interface LayerKinds {
  /** EXR layers to treat as data, whatever their names. Data is never colour-managed. */
  dataLayers?: readonly string[];
  /** EXR layers to treat as colour, even if their names suggest data. They must have R, G and B channels, or Y. */
  colorLayers?: readonly string[];
}

type Parts = readonly (Pick<ExrPart, 'name' | 'channels'> & Partial<ExrPart>)[];

const PRIMARIES = ['r', 'g', 'b'];
const LONG_NAMES = new Map([
  ['red', 'r'],
  ['green', 'g'],
  ['blue', 'b'],
  ['alpha', 'a'],
]);
/** A group of channels uses the first of these arrangements for which it has every channel. */
const ARRANGEMENTS = ['r g b', 'y ry by', 'x y z w', 'x y z', 'u v w', 'x y', 'u v', 'y'].map((set) => set.split(' '));

export function prefixOf(channel: string): string {
  return channel.slice(0, Math.max(0, channel.lastIndexOf('.')));
}

/** Returns `'r'` for `R`, `diffuse.r` and `diffuse.red` alike. */
export function roleOf(channel: string): string {
  const suffix = channel.slice(channel.lastIndexOf('.') + 1).toLowerCase();
  return LONG_NAMES.get(suffix) ?? suffix;
}

function arrange(group: string[]): Pick<Layer, 'channels' | 'hasAlpha'> {
  const byRole = new Map(group.map((channel) => [roleOf(channel), channel]));
  const others = group.filter((channel) => roleOf(channel) !== 'a');
  const roles =
    PRIMARIES.filter((role) => byRole.has(role)).length >= 2
      ? PRIMARIES
      : ARRANGEMENTS.find((set) => set.every((role) => byRole.has(role)));
  // A missing primary gets a name that the file lacks, and so reads as 0.
  const color = roles?.map((role) => byRole.get(role) ?? `${group[0]}.${role}`) ?? others.slice(0, 4);
  const alpha = byRole.get('a');
  if (alpha === undefined || color.length % 2 === 0) {
    return { channels: color.length > 0 ? color : group.slice(0, 1), hasAlpha: false };
  }
  // Depth, like any other measurement, is not multiplied by coverage.
  return { channels: [...color, alpha], hasAlpha: roles === PRIMARIES || roles?.[0] === 'y' };
}

function qualifiedName(parts: Parts, part: number, name: string): string {
  const partName = parts.length > 1 ? parts[part]!.name : '';
  if (name === '' || partName === '') return name || partName;
  return `${name}.`.startsWith(`${partName}.`) ? name : `${partName}.${name}`;
}

function passNameOf(parts: Parts, part: number, prefix: string): PassName {
  const { name, view, views = parts[0]!.views ?? [] } = parts[part]!;
  return splitLayerName(prefix, parts.length > 1 ? name : '', view === undefined ? views : [view]);
}

function singleChannelLayer(parts: Parts, part: number, channel: string): Layer {
  const name = qualifiedName(parts, part, channel);
  return { name, part, channels: [channel], hasAlpha: false, ...passNameOf(parts, part, prefixOf(channel)) };
}

/**
 * Groups channels by the text before their last dot. A leftover channel, such as Z beside RGBA, becomes its own layer.
 */
export function listLayers(parts: Parts): Layer[] {
  return parts.flatMap(({ channels }, part) => {
    const groups = new Map<string, string[]>();
    for (const channel of channels) {
      const prefix = prefixOf(channel);
      if (!groups.has(prefix)) groups.set(prefix, []);
      groups.get(prefix)!.push(channel);
    }
    return [...groups].flatMap(([prefix, group]) => {
      const layer = {
        name: qualifiedName(parts, part, prefix),
        part,
        ...arrange(group),
        ...passNameOf(parts, part, prefix),
      };
      const spare = group.filter((channel) => !layer.channels.includes(channel));
      return [layer, ...spare.map((channel) => singleChannelLayer(parts, part, channel))];
    });
  });
}

function mainLayer(layers: Layer[], isData: (layer: Layer) => boolean): Layer {
  const isColor = ({ channels }: Layer): boolean => channels.length >= 3 && ['r', 'y'].includes(roleOf(channels[0]!));
  const main =
    layers.find((layer) => layer.name === '' && (isColor(layer) || roleOf(layer.channels[0]!) === 'y')) ??
    layers.find((layer) => isBeautyName(layer.pass) && !isData(layer)) ??
    layers.find((layer) => isColor(layer) && !isData(layer)) ??
    layers.find(({ pass }) => isBeautyName(pass)) ??
    layers.find(isColor) ??
    layers[0];
  if (main) return main;
  throw createError('ERR_UNSUPPORTED_FORMAT', 'a deep EXR cannot be read; flatten it, as `oiiotool --flatten` does');
}

/**
 * Finds a layer by its name, a channel's name, or an unambiguous ending of its name. With no name, returns the main
 * picture.
 */
export function chooseLayer(parts: Parts, name: string | undefined, kinds?: LayerKinds): Layer {
  const layers = listLayers(parts);
  if (name === undefined) return mainLayer(layers, (layer) => holdsData(layer, parts, kinds));
  const singles = parts.flatMap(({ channels }, part) =>
    channels.map((channel) => singleChannelLayer(parts, part, channel)),
  );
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

/** One channel is a colour if it was picked out of an RGB layer, or if it is the luminance of a grey picture. */
function isColorChannel({ part, channels: [channel = ''], pass }: Layer, parts: Parts): boolean {
  const siblings = parts[part]!.channels.filter((other) => prefixOf(other) === prefixOf(channel)).map(roleOf);
  const isRgb = siblings.filter((role) => PRIMARIES.includes(role)).length >= 2;
  if (roleOf(channel) !== 'y') return isRgb;
  if (isRgb || siblings.includes('x')) return false;
  // Beside a colour picture, a grey layer is a mask or a measurement.
  return pass === '' || !parts.some(({ channels }) => channels.some((other) => roleOf(other) === 'g'));
}

/** If every part is tagged as data, the tag counts as the file's colour space, which the user can override. */
function isDataPart(parts: Parts, part: number): boolean {
  const isTagged = (index: number): boolean => (parts[index]!.interopId ?? parts[0]!.interopId) === DATA.interopId;
  return isTagged(part) && !parts.every((_, index) => isTagged(index));
}

/**
 * Returns true for a layer that is not colour, such as depth, normals, vectors, masks or IDs. It checks the names and
 * types of the channels, then the part's tag, then the layer's name.
 */
export function holdsData(layer: Layer, parts: Parts, { dataLayers, colorLayers }: LayerKinds = {}): boolean {
  const { channels, part, pass, hasAlpha } = layer;
  const { stored } = parts[part]!;
  if (![...PRIMARIES, 'y'].includes(roleOf(channels[0]!)) || matchesLayer(dataLayers, layer)) return true;
  if (channels.some((channel) => stored?.get(channel)?.type === 'uint')) return true;
  if (matchesLayer(colorLayers, layer)) return false;
  if (isDataPart(parts, part) || isDataName(pass)) return true;
  const cryptomattes = [...(parts[0]!.cryptomattes ?? []), ...(parts[part]!.cryptomattes ?? [])];
  if (cryptomattes.includes(prefixOf(channels[0]!).replace(/\d\d$/, ''))) return true;
  if (channels.length - Number(hasAlpha) === 1) return !isColorChannel(layer, parts);
  // A named layer with only two of the primaries holds coordinates or motion.
  return pass !== '' && !isBeautyName(pass) && !channels.every((channel) => parts[part]!.channels.includes(channel));
}

export function isHalf(parts: readonly ExrPart[], layer: Layer | undefined): boolean {
  return (
    layer?.channels.every((channel) => (parts[layer.part]!.stored.get(channel)?.type ?? 'half') === 'half') ?? false
  );
}

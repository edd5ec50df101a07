// Works out the channels of one output part, and the edits that fill them.
import type { NativeLayerEdit } from '../../../typings/exr';
import { createError } from '../../core/errors';
import type { Image } from '../../core/image';
import { compareChannels, type ExrChannel, type ExrPart } from '../../io/exr-header';
import { type Layer, prefixOf, roleOf } from '../../io/layers';
import type { LayerProgram } from './programs';
import type { LayerRole } from './roles';

export interface OutputChannel extends ExrChannel {
  /** The input channel that it is made from. */
  origin?: ExrChannel;
  /** True if compression must not change its values. */
  isData: boolean;
}

export interface LayerWork extends LayerRole {
  /** The program to run. Data has none, and is copied. */
  program?: LayerProgram;
  /** The graded data window, if the layer had to be graded whole. */
  graded?: Image;
}

export interface ChannelSettings {
  /** True if a single layer is being written as an ordinary picture. */
  isExtracted: boolean;
  /** The type that colour is stored in, if not the input's. */
  type?: 'half' | 'float';
  keepsPremultiplied: boolean;
  samplesMain: boolean;
}

export interface PartChannels {
  channels: OutputChannel[];
  edits: NativeLayerEdit[];
  /** True if a luminance/chroma layer became RGB. */
  expandsChroma: boolean;
}

const NONE = -1;
const SPELLINGS = [
  ['R', 'G', 'B'],
  ['r', 'g', 'b'],
  ['red', 'green', 'blue'],
];

function isSubsampled(channel: ExrChannel | undefined): boolean {
  return channel?.sampling.some((step) => step !== 1) ?? false;
}

function isLuminanceChroma({ channels }: Layer): boolean {
  return roleOf(channels[1] ?? '') === 'ry';
}

/** Returns names for red, green and blue that have the same prefix and spelling as this channel. */
function primariesLike({ storedName }: ExrChannel): string[] {
  const prefix = storedName.slice(0, storedName.lastIndexOf('.') + 1);
  const spelling = SPELLINGS.find((names) => names.includes(storedName.slice(prefix.length))) ?? SPELLINGS[0]!;
  return spelling.map((suffix) => prefix + suffix);
}

/** One layer's channels in the input and in the output. Alpha is last, if there is one. */
interface Mapping {
  colors: (ExrChannel | undefined)[];
  outputs: OutputChannel[];
  hasAlpha: boolean;
  isEdited: boolean;
}

function mapLayer({ layer, isData, program }: LayerWork, part: ExrPart, settings: ChannelSettings): Mapping {
  const inputs = layer.channels.map((name) => part.stored.get(name));
  const hasAlpha = layer.hasAlpha && !isData;
  const colors = hasAlpha ? inputs.slice(0, -1) : inputs;
  const model = inputs.find((channel) => channel !== undefined)!;
  const isChroma = isLuminanceChroma(layer) && !isData;
  const changesChroma = isChroma && (settings.isExtracted || (settings.type ?? model.type) !== model.type);
  const isEdited = program !== undefined && (!program.isIdentity || changesChroma);
  // Two or four channels of data keep their names, since the last would otherwise be taken for alpha.
  const isRenamed = settings.isExtracted && colors.length % 2 === 1;
  const gainsColor = isEdited && colors.length === 1 && program.tints && (isRenamed || !isData);
  const becomesRgb = gainsColor || (isEdited && isChroma);

  const output = (origin: ExrChannel | undefined, storedName: string): OutputChannel => {
    const { type } = origin ?? model;
    // Integers stay exact, unless they are corrected.
    const wanted = type === 'uint' ? undefined : settings.type;
    const corrected = type === 'uint' && isEdited ? 'float' : type;
    const layout = origin ?? { isPerceptual: false, sampling: [1, 1] as const };
    return { ...layout, storedName, origin, isData, type: program ? (wanted ?? corrected) : type };
  };
  const primaries = isRenamed ? SPELLINGS[0]! : primariesLike(model);
  let outputs: OutputChannel[];
  if (becomesRgb) outputs = primaries.map((name) => output(undefined, name));
  else if (isRenamed) outputs = colors.map((color, c) => output(color, colors.length === 1 ? 'Y' : primaries[c]!));
  else
    outputs = colors.flatMap((color, c) =>
      color || isEdited ? output(color, color?.storedName ?? primaries[c]!) : [],
    );
  if (hasAlpha) outputs.push(output(inputs.at(-1), isRenamed ? 'A' : inputs.at(-1)!.storedName));
  return { colors, outputs, hasAlpha, isEdited };
}

function editOf(
  { layer, isData, isMain, coveredBy, program, graded }: LayerWork,
  { colors, outputs, hasAlpha }: Mapping,
  parts: readonly ExrPart[],
  channels: OutputChannel[],
  settings: ChannelSettings,
): NativeLayerEdit {
  const part = parts[layer.part]!;
  const isChroma = isLuminanceChroma(layer) && !isData;
  if (isChroma ? layer.part > 0 : colors.some(isSubsampled)) {
    const problem = isChroma ? 'is luminance and chroma outside the first part' : 'is subsampled';
    const way = `--data-layers copies it as it is`;
    throw createError('ERR_UNSUPPORTED_FORMAT', `the layer "${layer.name}" ${problem}, and cannot be graded; ${way}`);
  }
  const cover = hasAlpha || (!program!.isLinear && !settings.keepsPremultiplied) ? coveredBy : undefined;
  const alphaPart = cover?.part ?? layer.part;
  const indexIn = ({ channelList }: ExrPart, channel: ExrChannel | undefined): number =>
    channel ? channelList.indexOf(channel) : NONE;
  const alpha = cover && parts[alphaPart]!.stored.get(cover.channels.at(-1)!);
  const results = outputs.map((channel) => channels.indexOf(channel));
  const resultAlpha = hasAlpha ? results.pop()! : NONE;
  const colorAt = (c: number): ExrChannel | undefined => colors[colors.length === 1 ? 0 : c];
  return {
    program: program!.handle,
    from: [0, 1, 2].map((c) => (isChroma ? NONE : indexIn(part, colorAt(c)))),
    chromaLayer: isChroma ? prefixOf(layer.channels[0]!) : undefined,
    to: [...[0, 1, 2].map((c) => results[c] ?? NONE), resultAlpha],
    isGray: results.length === 1,
    alpha: indexIn(parts[alphaPart]!, alpha),
    alphaPart,
    dividesByAlpha: alpha !== undefined && !settings.keepsPremultiplied,
    isSampled: isMain && settings.samplesMain,
    graded,
  };
}

/** @param layers - The layers of this part that the output gets. */
export function arrangeChannels(
  parts: readonly ExrPart[],
  index: number,
  layers: LayerWork[],
  settings: ChannelSettings,
): PartChannels {
  const part = parts[index]!;
  // Passes come first, because they read the picture's alpha, which its own edit may change.
  const mapped = layers
    .toSorted((a, b) => Number(a.isPicture) - Number(b.isPicture))
    .map((work) => ({ work, mapping: mapLayer(work, part, settings) }));
  const inLayers = new Set(layers.flatMap(({ layer }) => layer.channels.map((name) => part.stored.get(name))));
  const others = settings.isExtracted ? [] : part.channelList.filter((channel) => !inLayers.has(channel));
  const channels = [
    ...mapped.flatMap(({ mapping }) => mapping.outputs),
    ...others.map((origin) => ({ ...origin, origin, isData: true })),
  ].sort(compareChannels);
  const clash = channels.find(({ storedName }, i) => storedName === channels[i + 1]?.storedName);
  if (clash) {
    const problem = `a grey layer gains colour, but the channel ${clash.storedName} is already there`;
    throw createError('ERR_UNSUPPORTED_FORMAT', `${problem}; grade it by itself with --layer`);
  }
  const edited = mapped.filter(({ mapping }) => mapping.isEdited);
  const edits = edited.map(({ work, mapping }) => editOf(work, mapping, parts, channels, settings));
  return { channels, edits, expandsChroma: edits.some(({ chromaLayer }) => chromaLayer !== undefined) };
}

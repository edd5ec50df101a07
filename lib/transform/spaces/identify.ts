// Identifies a config's colour spaces by their interop IDs, or else by putting test colours through them.
import { codeOf, isTristimError } from '../../core/errors';
import { callNative } from '../../core/job';
import {
  ACES2065,
  CATALOG,
  DATA,
  describeColorimetry,
  describeEmbedded,
  describeInteropId,
  LINEAR_REC709,
} from '../../space/catalog';
import { COMMON_TRANSFERS, decodeColor } from '../../space/curves';
import { type ColorDescription, type Colorimetry, isHdr, isSamePrimaries } from '../../space/description';
import {
  ACES_AP0,
  applyMatrix,
  BRADFORD,
  COMMON_PRIMARIES,
  inverse,
  type Matrix3,
  multiply,
  type Primaries,
  REC709,
  rgbToRgb,
  rgbToXyz,
} from '../../space/primaries';
import type { LoadedConfig } from '../config/config';
import { EMBEDDED_CONFIG } from '../config/load';
import { programFor } from '../programs';
import { createRequest, type TransformOptions } from '../resolve';
import type { Transform } from '../types';
import { hasFormula } from './formulas';

/** A linear space of a config whose primaries are known. Every other space is measured against it. */
export interface Anchor {
  name: string;
  primaries: Primaries;
  /** It is false for a config, such as Nuke's default, that has only curves. Its primaries are then just assumed. */
  isProven: boolean;
}

/**
 * Whether a space is being read or written. Only that direction is tested, since the other may need a slow inverse LUT.
 */
export type SpaceUse = 'input' | 'output';

type Colors = readonly (readonly number[])[];

/** These test colours lie inside every common gamut, whether they are taken as linear light or as encoded values. */
const PROBES: Colors = [
  [0.4, 0.4, 0.4],
  [0.1, 0.1, 0.1],
  [0.7, 0.68, 0.66],
  [0.5, 0.3, 0.25],
  [0.3, 0.5, 0.28],
  [0.28, 0.32, 0.55],
];
/**
 * This relative error is more than LUTs and rounded matrices cause, and far less than the gap between any two common
 * spaces.
 */
const TOLERANCE = 6e-3;
const MOST_SRGB_CANDIDATES = 8;
const XYZ_ROLE = 'cie_xyz_d65_interchange';
const XYZ_TO_AP0 = multiply(rgbToRgb(REC709, ACES_AP0, BRADFORD), inverse(rgbToXyz(REC709)));

const resultsByConfig = new WeakMap<LoadedConfig, Map<string, Promise<unknown>>>();

/** Caches a result for each config. The work gets no abort signal, since other calls may share it. */
function cachedForConfig<Result>(
  config: LoadedConfig,
  keyParts: string[],
  { context, allowFiles }: TransformOptions,
  work: (options: TransformOptions) => Promise<Result>,
): Promise<Result> {
  const results = resultsByConfig.get(config) ?? new Map<string, Promise<unknown>>();
  resultsByConfig.set(config, results);
  const key = JSON.stringify([keyParts, context, allowFiles]);
  // A server may see a new context with every call.
  if (results.size > 1000) results.clear();
  if (!results.has(key)) results.set(key, work({ config, context, allowFiles }));
  return results.get(key) as Promise<Result>;
}

/** Returns undefined if the transform cannot be built. Any call that really needs it will report the reason. */
async function transformColors(
  transform: Transform,
  colors: Colors,
  options: TransformOptions,
): Promise<Colors | undefined> {
  try {
    const { handle: program } = await programFor(await createRequest(transform, options), false, options);
    return colors.map((color) => {
      const pixel = { data: Float32Array.from(color), width: 1, height: 1, channels: 3 } as const;
      callNative('applyToPixel', { program, pixel });
      return Array.from(pixel.data);
    });
  } catch (error) {
    if (!isTristimError(error) || codeOf(error) === 'ERR_ADDON_LOAD') throw error;
    return undefined;
  }
}

function agree(a: Colors, b: Colors, scale: number = 1): boolean {
  return a.every((color, i) =>
    color.every((value, c) => Math.abs(scale * value - b[i]![c]!) <= TOLERANCE * Math.max(...b[i]!)),
  );
}

/** Returns true if `colorimetry` decodes these values to this light, which has the given primaries. */
function explains(colorimetry: Colorimetry, values: Colors, light: Colors, primaries: Primaries): boolean {
  const matrix = rgbToRgb(colorimetry.primaries, primaries, BRADFORD);
  const decoded = values.map((color) => applyMatrix(matrix, decodeColor(color, colorimetry.transfer)));
  // Configs differ in how many nits they put at linear 1.
  return agree(decoded, light, isHdr({ colorimetry }) ? light[0]![1]! / decoded[0]![1]! : 1);
}

/**
 * Finds an anchor in an old config, which has no interchange role. A space that decodes like sRGB reveals the primaries
 * of `scene_linear`.
 */
async function anchorBySrgb(config: LoadedConfig, options: TransformOptions): Promise<Anchor | undefined> {
  const name = config.findColorSpace('scene_linear')?.name;
  if (name === undefined) return undefined;
  // The name only picks the spaces to try.
  const candidates = config.parts.listing.colorSpaces.filter((space) => !space.isData && /srgb/i.test(space.name));
  candidates.sort((a, b) => Number(/tex/i.test(b.name)) - Number(/tex/i.test(a.name)));
  for (const { name: src } of candidates.slice(0, MOST_SRGB_CANDIDATES)) {
    const light = await transformColors({ type: 'colorSpace', src, dst: name }, PROBES, options);
    const primaries =
      light &&
      COMMON_PRIMARIES.find((known) => explains({ primaries: REC709, transfer: 'srgb' }, PROBES, light, known));
    if (primaries) return { name, primaries, isProven: !isSamePrimaries(primaries, REC709) };
  }
  return undefined;
}

export function anchorOf(config: LoadedConfig, options: TransformOptions): Promise<Anchor | undefined> {
  return cachedForConfig(config, ['anchor'], options, async (quiet) => {
    const aces = config.findColorSpace('aces_interchange') ?? config.findByInteropId(ACES2065.interopId!);
    if (aces) return { name: aces.name, primaries: ACES_AP0, isProven: true };
    const rec709 = config.findByInteropId(LINEAR_REC709.interopId!);
    return rec709 ? { name: rec709.name, primaries: REC709, isProven: true } : anchorBySrgb(config, quiet);
  });
}

/** Returns the space to measure against, and the matrix from its values to ACES2065-1. */
async function yardstickFor(
  config: LoadedConfig,
  name: string,
  options: TransformOptions,
): Promise<{ name: string; toAces: Matrix3 } | undefined> {
  // Going from a display's space to a scene's would pass through a view.
  if (config.findColorSpace(name)?.isDisplayReferred && config.findColorSpace(XYZ_ROLE)?.isDisplayReferred)
    return { name: XYZ_ROLE, toAces: XYZ_TO_AP0 };
  const anchor = await anchorOf(config, options);
  return anchor && { name: anchor.name, toAces: rgbToRgb(anchor.primaries, ACES_AP0, BRADFORD) };
}

/** Returns some values of the space, and the light in ACES2065-1 that they stand for. */
async function sampleSpace(
  config: LoadedConfig,
  name: string,
  use: SpaceUse,
  options: TransformOptions,
): Promise<{ values: Colors; light: Colors } | undefined> {
  const yardstick = await yardstickFor(config, name, options);
  if (!yardstick) return undefined;
  if (use === 'input') {
    const light = await transformColors({ type: 'colorSpace', src: name, dst: yardstick.name }, PROBES, options);
    return light && { values: PROBES, light: light.map((color) => applyMatrix(yardstick.toAces, color)) };
  }
  const light = PROBES.map((color) => applyMatrix(rgbToRgb(REC709, ACES_AP0, BRADFORD), color));
  const given = light.map((color) => applyMatrix(inverse(yardstick.toAces), color));
  const values = await transformColors({ type: 'colorSpace', src: yardstick.name, dst: name }, given, options);
  return values && { values, light };
}

async function measureSpace(
  config: LoadedConfig,
  name: string,
  use: SpaceUse,
  options: TransformOptions,
): Promise<ColorDescription | undefined> {
  const { values, light } = (await sampleSpace(config, name, use, options)) ?? {};
  if (!values || !light) return undefined;
  for (const transfer of COMMON_TRANSFERS) {
    const primaries = COMMON_PRIMARIES.find((known) =>
      explains({ primaries: known, transfer }, values, light, ACES_AP0),
    );
    if (primaries) return describeColorimetry({ primaries, transfer });
  }
  // Old configs state no encoding. In the log spaces that we know, the two stops from 0.1 to 0.4 span well under a
  // fifth of the range.
  const isTooSteep = use === 'output' && values[0]![1]! - values[1]![1]! > 0.2;
  if (!['log', ''].includes(config.findColorSpace(name)!.encoding) || isTooSteep) return undefined;
  for (const space of CATALOG) {
    const decoded = space.builtin && (await transformColors({ type: 'builtin', style: space.builtin }, values, {}));
    if (decoded && agree(decoded, light)) return space;
  }
  return undefined;
}

/** Describes a config's colour space, or returns undefined if we do not recognise it and it has no ID. */
export async function identifySpace(
  config: LoadedConfig,
  name: string,
  use: SpaceUse,
  options: TransformOptions,
): Promise<ColorDescription | undefined> {
  const space = config.findColorSpace(name);
  if (!space) return undefined;
  if (space.isData) return DATA;
  if (config.path === EMBEDDED_CONFIG) return describeEmbedded(space.name);
  const interopId = config.interopIdOf(space.name);
  const declared = interopId === undefined ? undefined : describeInteropId(interopId);
  if (hasFormula(declared)) return declared;
  const measured = await cachedForConfig(config, [space.name, use], options, (quiet) =>
    measureSpace(config, space.name, use, quiet),
  );
  return interopId === undefined ? measured : { ...measured, interopId };
}

function isLogSpace(config: LoadedConfig, name: string): boolean {
  const space = config.findColorSpace(name);
  return (
    space !== undefined &&
    (space.encoding === 'log' ||
      ['compositing_log', 'color_timing'].some((role) => config.findColorSpace(role) === space))
  );
}

/**
 * Describes a view's output. Some configs bake a view and its display into one colour space, which fits no formula. The
 * display is then identified from its first view, or from the space that has its name.
 */
export async function identifyView(
  config: LoadedConfig,
  display: string,
  view: string,
  options: TransformOptions,
): Promise<ColorDescription | undefined> {
  const { name, views, viewSpaces, activeViews } = config.findDisplay(display);
  const spaceOf = (wanted: string | undefined): string => viewSpaces[views.indexOf(wanted ?? '')] ?? '';
  const own = await identifySpace(config, spaceOf(view), 'output', options);
  if (own || isLogSpace(config, spaceOf(view)) || !(await anchorOf(config, options))?.isProven) return own;
  for (const candidate of [spaceOf(activeViews[0]), name]) {
    const found = await identifySpace(config, candidate, 'output', options);
    if (found?.colorimetry && found.colorimetry.transfer !== 'linear') return found;
  }
  return undefined;
}

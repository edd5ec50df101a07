// A resized EXR holds one layer's display window, and those of the input's attributes that do not depend on its size.
import { warn, type WarningOptions } from '../../core/task';
import { serializeAttributes } from '../../io/exr-header';
import { ABILITIES, type Compression } from '../../io/formats';
import type { OpenedImage } from '../../io/probe';
import type { ExrExtras } from '../../io/write';
import { geometryOf } from '../resizing';
import type { OutputColor } from '../step-types';
import { attributesOfExtracted, carryAttributes } from './attributes';

/** The encoder writes these itself, or they are measured in the input's pixels. */
const OF_SIZE_OR_STORAGE = new Set([
  'channels',
  'compression',
  'dataWindow',
  'displayWindow',
  'dwaCompressionLevel',
  'lineOrder',
  'name',
  'originalDataWindow',
  'pixelAspectRatio',
  'screenWindowCenter',
  'screenWindowWidth',
  'tiles',
  'type',
  'version',
  'xDensity',
]);

export function warnOfProxyLosses(
  { info, exr }: OpenedImage,
  layer: string | undefined,
  options: WarningOptions,
): void {
  const { dataWindow: data, displayWindow: display } = exr!.parts[exr!.layer.part]!;
  if (layer === undefined && info.layers.length > 1)
    warn(options, 'a resized EXR holds only the main picture; --layer chooses another');
  const overhangs =
    data.x < display.x ||
    data.y < display.y ||
    data.x + data.width > display.x + display.width ||
    data.y + data.height > display.y + display.height;
  if (overhangs) warn(options, 'a resized EXR holds only the display window, without the overscan');
}

/** Returns what the encoder needs to keep the input's attributes and its compression. It writes `colorInteropID` itself. */
export function carriedToProxy(
  opened: OpenedImage,
  { space, keepsTags = false }: OutputColor,
): { extras: ExrExtras; compression: Compression } {
  const { parts, layer } = opened.exr!;
  const given = attributesOfExtracted(parts, layer.part, false).filter(({ name }) => !OF_SIZE_OR_STORAGE.has(name));
  const tags = { keepsOld: keepsTags, keepsWhite: keepsTags };
  const { attributes } = carryAttributes(given, {
    tags,
    changesPixels: true,
    changesStorage: true,
    losesChromaticities: false,
  });
  if (space?.interopId !== undefined) attributes.delete('colorInteropID');
  const own = ABILITIES.exr.compressions.find((method) => method === parts[layer.part]!.compression);
  return {
    extras: { attributes: serializeAttributes(attributes.values()), pixelAspect: geometryOf(opened).pixelAspect },
    compression: own === undefined || space?.isData ? 'zip' : own,
  };
}

import {
  badArgument,
  checkChoice,
  checkList,
  checkNumber,
  checkNumbers,
  checkPath,
  checkRecord,
} from '../../core/check';
import { createError, messageOf } from '../../core/errors';
import { readBytes } from '../../core/files';
import { beginTask, type TaskOptions } from '../../core/task';
import { CARD_TYPES, type CardType, LAYOUTS } from './layouts';
import { colorsOfLab, ILLUMINANTS } from './published';

/** Your own card's colours, as measured or as printed on its back. Give either `lab` or `srgb`. */
export interface ChartValues {
  /** The kind of card. The default is `'colorchecker24'`. */
  type?: CardType;
  /** L*, a* and b* for each patch, in the order of `DetectedCard.patches`. */
  lab?: readonly (readonly number[])[];
  /** The white that `lab` is relative to. The default is `'D50'`, as on most instruments. */
  illuminant?: (typeof ILLUMINANTS)[number];
  /** R, G and B for each patch, from 0 to 255, in the order of `DetectedCard.patches`. */
  srgb?: readonly (readonly number[])[];
  /**
   * The distance between the centres of neighbouring patches on a 24-patch chart, in centimetres. It is used for
   * `pixelsPerCm`.
   */
  pitchCm?: number;
}

export interface CheckedValues {
  type: CardType;
  /** The patches' colours in sRGB, with white at 1. */
  colors: number[][];
  /** The card's area, in square centimetres. */
  area?: number;
}

const LARGEST_FILE = 1 << 20;

function checkColors(name: string, value: unknown, type: CardType, bounds: { min: number; max: number }): number[][] {
  const count = LAYOUTS[type].patchNames.length;
  const list = checkList(name, value);
  if (list.length !== count)
    throw createError('ERR_INVALID_VALUE', `${name} needs ${count} colours for "${type}", and has ${list.length}`);
  return list.map((color, i) => checkNumbers(`${name}[${i}]`, color, [3], bounds));
}

function checkLab(name: string, { lab, illuminant = 'D50' }: Record<string, unknown>, type: CardType): number[][] {
  const labs = checkColors(`${name}.lab`, lab, type, { min: -200, max: 200 });
  labs.forEach(([lightness], i) => checkNumber(`${name}.lab[${i}][0]`, lightness, { min: 0, max: 105 }));
  return colorsOfLab(labs, checkChoice(`${name}.illuminant`, illuminant, ILLUMINANTS));
}

function checkSrgb(name: string, value: unknown, type: CardType): number[][] {
  const codes = checkColors(name, value, type, { min: 0, max: 255 });
  if (codes.flat().every((code) => code <= 1))
    throw badArgument('ERR_OUT_OF_RANGE', name, 'on a scale of 0 to 255', value);
  return codes.map((color) => color.map((code) => code / 255));
}

export function checkChartValues(name: string, value: unknown): CheckedValues {
  const values = checkRecord(name, value);
  const type = checkChoice(`${name}.type`, values.type ?? 'colorchecker24', CARD_TYPES);
  if ((values.lab === undefined) === (values.srgb === undefined))
    throw createError('ERR_INVALID_VALUE', `${name} must list its colours as either lab or srgb`);
  const colors = values.lab === undefined ? checkSrgb(`${name}.srgb`, values.srgb, type) : checkLab(name, values, type);
  if (values.pitchCm === undefined) return { type, colors };
  if (type === 'colorchecker8')
    throw createError('ERR_INVALID_VALUE', `${name}.pitchCm is for 24-patch charts; the 8 cm card has one size`);
  return { type, colors, area: colors.length * checkNumber(`${name}.pitchCm`, values.pitchCm, { above: 0 }) ** 2 };
}

/**
 * Reads a card's colours from a JSON file with the shape of {@link ChartValues}. Pass the result to `fitChart` as
 * `chart`. Any other content fails with `ERR_FILE_PARSE`.
 */
export async function readChartValues(path: string, options: TaskOptions = {}): Promise<ChartValues> {
  beginTask(options);
  const bytes = await readBytes(checkPath('path', path), LARGEST_FILE, options);
  try {
    const isUtf16 = bytes[0] === 0xff && bytes[1] === 0xfe;
    const values: unknown = JSON.parse(new TextDecoder(isUtf16 ? 'utf-16le' : 'utf-8').decode(bytes));
    checkChartValues('chart', values);
    return values as ChartValues;
  } catch (error) {
    throw createError('ERR_FILE_PARSE', `${path} does not hold a chart's values as JSON: ${messageOf(error)}`, error);
  }
}

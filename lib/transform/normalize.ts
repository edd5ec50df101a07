import type { NativeTransform } from '../../typings/transform';
import { checkList, checkRecord, checkString, unknownName } from '../core/check';
import { prefixError, createError } from '../core/errors';
import { type Field, FIELDS, type Fields, type GivenTable, LONGEST_LUT1D, oneOf, readFields, required } from './fields';
import { HALF_COUNT } from './halves';
import type { Transform } from './types';

const DEEPEST_NESTING = 32;
export const MOST_TRANSFORMS = 4096;
const DISPLAY_STAGES = ['linearCC', 'colorTimingCC', 'channelView', 'displayCC'] as const;

function completeLut1d(name: string, lut: NativeTransform): void {
  const channels = (lut.channels ??= 3) as number;
  const { length } = (lut.values as GivenTable).values;
  const entries = length / channels;
  if (entries > LONGEST_LUT1D)
    throw createError('ERR_LIMIT', `${name} has ${entries} entries, over the limit of ${LONGEST_LUT1D}`);
  if (lut.halfDomain === true ? entries !== HALF_COUNT : !Number.isInteger(entries) || entries < 2) {
    const wanted = `${lut.halfDomain === true ? HALF_COUNT : '2 or more'} entries of ${channels === 3 ? '3 numbers (for one curve, set channels: 1)' : '1 number'}`;
    throw createError('ERR_INVALID_VALUE', `${name}.values must hold ${wanted}, got ${length} numbers`);
  }
}

function completeLut3d(name: string, lut: NativeTransform): void {
  const { length } = (lut.values as GivenTable).values;
  const size = (lut.size ??= Math.max(2, Math.round(Math.cbrt(length / 3)))) as number;
  if (length !== 3 * size ** 3) {
    throw createError(
      'ERR_INVALID_VALUE',
      `${name}.values must hold 3 × size³ numbers, ${3 * size ** 3} for size ${size}, got ${length}`,
    );
  }
}

/**
 * Checks a transform or a list of them, and returns a copy with each field in one standard form. `bindTransform` later
 * checks what depends on the config or the linked OpenColorIO, and `copyTables` checks the numbers of inline LUTs.
 */
export function normalizeTransform(input: unknown, rootName: string = 'transform'): NativeTransform {
  let count = 0;

  const read = (name: string, value: unknown, depth: number): NativeTransform => {
    if (depth > DEEPEST_NESTING)
      throw createError('ERR_LIMIT', `${rootName} is nested more than ${DEEPEST_NESTING} deep, or contains itself`);
    if (++count > MOST_TRANSFORMS)
      throw createError('ERR_LIMIT', `${rootName} holds more than ${MOST_TRANSFORMS} transforms`);
    const child: Field = (name, value) => read(name, value, depth + 1);
    const children: Field = (name, list) =>
      Array.from(checkList(name, list), (item, index) => child(`${name}[${index}]`, item));
    if (Array.isArray(value)) return { type: 'group', transforms: children(name, value) };

    const type = checkString(`${name}.type`, checkRecord(name, value).type);
    if (!Object.hasOwn(FIELDS, type)) throw prefixError(name, unknownName('transform type', type, Object.keys(FIELDS)));
    let nested: Fields = {};
    if (type === 'group') nested = { transforms: required(children) };
    if (type === 'mix' || type === 'extrapolate') nested = { transform: required(child) };
    if (type === 'display') nested = Object.fromEntries(DISPLAY_STAGES.map((stage) => [stage, child]));
    const fields = {
      type: checkString,
      direction: oneOf('forward', 'inverse'),
      ...FIELDS[type as Transform['type']],
      ...nested,
    };
    // Messages name a single transform by its type, as in "cdl.power[2] must be above 0".
    const label = name === 'transform' ? type : name;
    const transform = readFields(label, value, fields) as NativeTransform;

    if (type === 'lut1d') completeLut1d(label, transform);
    if (type === 'lut3d') completeLut3d(label, transform);
    if (type === 'cdl') return { slope: [1, 1, 1], offset: [0, 0, 0], power: [1, 1, 1], saturation: 1, ...transform };
    return type === 'toneMap' ? { peak: 1000, targetPeak: 203, ...transform } : transform;
  };

  return read(rootName, input, 0);
}

/** Lists the transform itself and every transform inside it. */
export function partsOf(transform: NativeTransform): NativeTransform[] {
  const children = [
    transform.transforms ?? [],
    transform.transform ?? [],
    ...DISPLAY_STAGES.map((stage) => transform[stage] ?? []),
  ].flat() as NativeTransform[];
  return [transform, ...children.flatMap(partsOf)];
}

/** Returns true if this step needs a config. Steps nested inside it are not considered. */
export function namesColorSpaces({ type }: NativeTransform): boolean {
  return type === 'colorSpace' || type === 'look' || type === 'display';
}

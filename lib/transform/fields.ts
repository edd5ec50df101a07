import { types } from 'node:util';

import {
  badArgument,
  type Bounds,
  checkBoolean,
  checkChoice,
  checkInteger,
  checkList,
  checkNumber,
  checkNumbers,
  checkPath,
  checkRecord,
  checkString,
  isRecord,
  unknownName,
} from '../core/check';
import { createError } from '../core/errors';
import type { Transform } from './types';

export const LARGEST_LUT3D = 129;
export const LONGEST_LUT1D = 1024 * 1024;
const MOST_CURVE_POINTS = 64;
const DYNAMIC_PROPERTIES = ['exposure', 'contrast', 'gamma'];

/** Checks one field, and returns it in the one form that the addon reads. */
export type Field = ((name: string, value: unknown) => unknown) & { required?: boolean };
export type Fields = Readonly<Record<string, Field>>;

/** The `values` of an inline LUT, as the caller gave them. */
export interface GivenTable {
  name: string;
  values: ArrayLike<unknown>;
}

export function readFields(name: string, value: unknown, fields: Fields): Record<string, unknown> {
  const record = checkRecord(name, value);
  const stray = Object.keys(record).find((key) => !Object.hasOwn(fields, key) && record[key] !== undefined);
  if (stray !== undefined)
    throw createError('ERR_INVALID_VALUE', `${name}: ${unknownName('field', stray, Object.keys(fields)).message}`);
  const checked: Record<string, unknown> = {};
  for (const [key, field] of Object.entries(fields)) {
    // JSON has no undefined, so null counts as absent too.
    if (field.required || (record[key] !== undefined && record[key] !== null))
      checked[key] = field(`${name}.${key}`, record[key]);
  }
  return checked;
}

export function required(field: Field): Field {
  return Object.assign((name: string, value: unknown) => field(name, value), { required: true });
}

export function oneOf(...choices: (string | number)[]): Field {
  return (name, value) => checkChoice(name, value, choices);
}

function number(bounds?: Bounds): Field {
  return (name, value) => checkNumber(name, value, bounds);
}

function record(fields: Fields): Field {
  return (name, value) => readFields(name, value, fields);
}

export function checkPerColor(name: string, value: unknown, bounds?: Bounds): number[] {
  return typeof value === 'number'
    ? Array<number>(3).fill(checkNumber(name, value, bounds))
    : checkNumbers(name, value, [3], bounds);
}

/** Returns four numbers, for RGBA. `alpha` is used if no fourth number is given. */
export function checkPerChannel(name: string, value: unknown, alpha: number, bounds?: Bounds): number[] {
  const numbers =
    typeof value === 'number' ? checkPerColor(name, value, bounds) : checkNumbers(name, value, [3, 4], bounds);
  return numbers.length === 4 ? numbers : [...numbers, alpha];
}

function perColor(bounds?: Bounds): Field {
  return (name, value) => checkPerColor(name, value, bounds);
}

function perChannel(alpha: number, bounds?: Bounds): Field {
  return (name, value) => checkPerChannel(name, value, alpha, bounds);
}

function matrix(name: string, value: unknown): number[] {
  const m = checkNumbers(name, value, [9, 16]);
  return m.length === 16 ? m : [...m.slice(0, 3), 0, ...m.slice(3, 6), 0, ...m.slice(6), 0, 0, 0, 0, 1];
}

function logBase(name: string, value: unknown): number {
  if (value === 1) throw badArgument('ERR_OUT_OF_RANGE', name, 'other than 1', value);
  return checkNumber(name, value, { above: 0 });
}

/**
 * Checks a LUT's list of values. There may be millions, so the numbers themselves are left for `copyTables` to check.
 */
function tableValues(name: string, value: unknown): GivenTable {
  // JSON.stringify writes a typed array as an object with numbered keys.
  const list = isRecord(value) && '0' in value ? Object.values(value) : value;
  const values = types.isFloat32Array(list) || types.isFloat64Array(list) ? list : checkList(name, list);
  if (values.length > 3 * LARGEST_LUT3D ** 3) {
    throw createError(
      'ERR_LIMIT',
      `${name} has ${values.length} numbers, more than the largest LUT (${LARGEST_LUT3D}³) holds`,
    );
  }
  return { name, values };
}

function curvePoints(name: string, value: unknown): number[] {
  const points = checkList(name, value);
  checkInteger(`${name}.length`, points.length, { min: 2, max: MOST_CURVE_POINTS });
  return points.flatMap((point, index) => checkNumbers(`${name}[${index}]`, point, [2]));
}

function curve(name: string, value: unknown): Record<string, unknown> {
  const count = checkList(`${name}.points`, checkRecord(name, value).points).length;
  return readFields(name, value, {
    points: required(curvePoints),
    slopes: (name, slopes) => checkNumbers(name, slopes, [count]),
  });
}

function numberList(name: string, value: unknown): number[] {
  return checkList(name, value).map((item, index) => checkNumber(`${name}[${index}]`, item));
}

function correctionId(name: string, value: unknown): string {
  return typeof value === 'number' ? String(checkInteger(name, value, { min: 0 })) : checkString(name, value);
}

function all(field: Field, ...names: string[]): Fields {
  return Object.fromEntries(names.map((name) => [name, field]));
}

const text = required(checkString);
const cdlStyle = oneOf('asc', 'noClamp');
const interpolation = oneOf('default', 'nearest', 'linear', 'tetrahedral', 'best');
const gradingStyle = oneOf('log', 'linear', 'video');
const control = { rgb: perColor(), master: number() };
const logAffine = {
  base: logBase,
  ...all(perColor(), 'logSideSlope', 'logSideOffset', 'linSideSlope', 'linSideOffset'),
};

/** The checks for every field except `type`, `direction`, and those that hold further transforms. */
export const FIELDS: Readonly<Record<Transform['type'], Fields>> = {
  allocation: {
    allocation: required(oneOf('uniform', 'lg2')),
    vars: (name, value) => checkNumbers(name, value, [0, 2, 3]),
  },
  builtin: { style: text },
  cdl: {
    slope: perColor({ min: 0 }),
    offset: perColor(),
    power: perColor({ above: 0 }),
    saturation: number({ min: 0 }),
    style: cdlStyle,
    id: checkString,
    description: checkString,
    clip: checkString,
    reel: checkString,
  },
  colorSpace: { src: text, dst: text, dataBypass: checkBoolean },
  display: { src: text, ...all(checkString, 'display', 'view', 'looksOverride') },
  exponent: {
    value: required(perChannel(1, { min: 0.01, max: 100 })),
    negativeStyle: oneOf('clamp', 'mirror', 'passThru'),
  },
  exponentWithLinear: {
    gamma: required(perChannel(1, { min: 1, max: 10 })),
    offset: required(perChannel(0, { min: 0, max: 0.9 })),
    negativeStyle: oneOf('linear', 'mirror'),
  },
  exposureContrast: {
    style: gradingStyle,
    ...all(number(), 'exposure', 'contrast', 'gamma', 'pivot', 'logExposureStep', 'logMidGray'),
    dynamic: (name, list) => checkList(name, list).map((item) => checkChoice(name, item, DYNAMIC_PROPERTIES)),
  },
  extrapolate: {},
  file: { src: required(checkPath), cccId: correctionId, interpolation, cdlStyle },
  fixedFunction: { style: text, params: numberList },
  gradingPrimary: {
    style: gradingStyle,
    ...all(record(control), 'brightness', 'contrast', 'gamma', 'offset', 'exposure', 'lift', 'gain'),
    ...all(number(), 'saturation', 'pivot', 'pivotBlack', 'pivotWhite', 'clampBlack', 'clampWhite'),
  },
  gradingRgbCurve: {
    style: gradingStyle,
    ...all(curve, 'red', 'green', 'blue', 'master'),
    bypassLinToLog: checkBoolean,
  },
  gradingTone: {
    style: gradingStyle,
    ...all(
      record({ ...control, start: number(), width: number() }),
      'blacks',
      'shadows',
      'midtones',
      'highlights',
      'whites',
    ),
    sContrast: number(),
  },
  group: {},
  log: { base: logBase },
  logAffine,
  logCamera: { ...logAffine, linSideBreak: required(perColor()), linearSlope: perColor() },
  look: { src: text, dst: text, looks: text },
  lut1d: {
    values: required(tableValues),
    channels: oneOf(1, 3),
    halfDomain: checkBoolean,
    hueAdjust: oneOf('none', 'dw3'),
    fileDepth: oneOf('8ui', '10ui', '12ui', '16ui', '16f', '32f'),
    interpolation: oneOf('default', 'nearest', 'linear', 'best'),
  },
  lut3d: {
    values: required(tableValues),
    size: (name, value) => checkInteger(name, value, { min: 2, max: LARGEST_LUT3D }),
    interpolation,
  },
  matrix: { matrix, offset: perChannel(0) },
  mix: { amount: required(number({ min: 0, max: 1 })) },
  range: { ...all(number(), 'minIn', 'maxIn', 'minOut', 'maxOut'), style: oneOf('clamp', 'noClamp') },
  toneMap: { peak: number({ min: 1, max: 10000 }), targetPeak: number({ min: 48, max: 10000 }) },
  truelight: all(
    checkString,
    'configRoot',
    'profile',
    'camera',
    'inputDisplay',
    'recorder',
    'print',
    'lamp',
    'outputCamera',
    'display',
    'cubeInput',
  ),
};

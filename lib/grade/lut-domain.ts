// A LUT clamps colours outside its domain. Where the output can hold them, it is extrapolated instead.
import { createImage, type Image, isGray } from '../core/image';
import { warn } from '../core/task';
import { applyTransform, createProcessor, type Transform, type TransformOptions } from '../transform';

/** Requests a warning if any pixel is outside the domain of a LUT when it reaches that LUT. */
export interface DomainCheck {
  /** The index of the first transform to check, and the index after the last. */
  range: [number, number];
  warning: string;
}

/** Two test colours outside 0–1: Display P3's red in sRGB, and a highlight two stops over white. */
const OUTSIDE = { wide: [1.09, -0.54, -0.25], bright: [4, 4, 4] };
const MOST_PROBES = 16384;
/** This is a quarter of an 8-bit code. */
const VISIBLE = 1e-3;

function clamp(value: number): number {
  return Math.min(Math.max(value, 0), 1);
}

/** Returns true if a colour outside 0–1 and its clamped version still differ in an integer file after `conversion`. */
export async function survivesConversion(
  kind: keyof typeof OUTSIDE,
  conversion: Transform[],
  options: TransformOptions,
): Promise<boolean> {
  if (conversion.length === 0) return false;
  const processor = await createProcessor(conversion, { ...options, onWarning: () => undefined });
  const [outside, clamped] = [OUTSIDE[kind], OUTSIDE[kind].map(clamp)].map((color) =>
    processor.applyColor(color).map(clamp),
  );
  return outside!.some((value, c) => Math.abs(value - clamped![c]!) > VISIBLE);
}

export function extrapolated(luts: Transform[]): Transform[] {
  return [{ type: 'extrapolate', transform: luts }];
}

/** Removes the `extrapolate` wrappers, for a format that cannot store them. */
export function withoutExtrapolation(transforms: readonly Transform[]): Transform[] {
  return transforms.flatMap((step) =>
    step.type === 'extrapolate' && Array.isArray(step.transform) ? (step.transform as Transform[]) : step,
  );
}

function samplePixels(image: Image): Image {
  const pixels = image.width * image.height;
  const count = Math.min(pixels, MOST_PROBES);
  const sample = createImage({ width: count, height: 1, channels: 3, depth: 'float32' });
  const step = isGray(image) ? 0 : 1;
  for (let i = 0; i < count; i++) {
    // The golden ratio keeps the probes from lining up in a few columns.
    const pixel = count === pixels ? i : Math.floor(((i + ((i * 0.618034) % 1)) * pixels) / count);
    for (let c = 0; c < 3; c++) sample.data[3 * i + c] = image.data[pixel * image.channels + c * step]!;
  }
  return sample;
}

/** Warns if a sample of the pixels differs with and without extrapolation. Only a float image can start outside 0–1. */
export async function checkDomain(
  image: Image,
  transforms: Transform[],
  { range: [first, end], warning }: DomainCheck,
  options: TransformOptions,
): Promise<void> {
  if (image.data.BYTES_PER_ELEMENT < 4) return;
  const sample = samplePixels(image);
  const [before, luts] = [transforms.slice(0, first), withoutExtrapolation(transforms.slice(first, end))];
  const quietly = { ...options, onProgress: undefined, onWarning: () => undefined };
  const clamped = await applyTransform(sample, [...before, ...luts], quietly);
  const continued = await applyTransform(sample, [...before, ...extrapolated(luts)], quietly);
  if (clamped.data.some((value, i) => Math.abs(value - continued.data[i]!) > VISIBLE)) warn(options, warning);
}

import { badArgument, checkBoolean, checkChoice, checkInteger, checkNumber, checkPath } from '../core/check';
import { createError } from '../core/errors';
import { checkImage, createImage, depthOf, type Image, type ImageInput } from '../core/image';
import { runJob } from '../core/job';
import { type OutputOptions, prepareOutput } from '../core/output';
import { beginTask, type TaskOptions } from '../core/task';
import { loadRife, type RifeModel, runRife } from './rife';

export const INTERPOLATION_METHODS = ['dis', 'rife'] as const;

export interface InterpolationOptions extends TaskOptions {
  /**
   * The interpolation method. `'dis'` uses optical flow, and `'rife'` runs the neural network in `model`. The default
   * is `'rife'` if you set `model`, and otherwise `'dis'`.
   */
  method?: (typeof INTERPOLATION_METHODS)[number];
  /** The path of a RIFE model, as an ONNX file. It needs the onnxruntime-node package. */
  model?: string;
  /**
   * Repeats the nearer frame, instead of blending, if the two frames show different shots. The default is true for
   * `'dis'` and false for `'rife'`.
   */
  detectCuts?: boolean;
}

export interface InterpolateFramesOptions extends InterpolationOptions, OutputOptions {
  /** The time of the new frame, from 0 (at `a`) to 1 (at `b`). The default is 0.5. */
  t?: number;
}

const LARGEST_FACTOR = 1024;
/** OpenCV addresses pixels with 16 bits when it warps. */
const LONGEST_SIDE = 32766;

export function checkFactor(name: string, value: unknown): number {
  const factor = checkInteger(name, value, { min: 2, max: LARGEST_FACTOR });
  if ((factor & (factor - 1)) !== 0) throw badArgument('ERR_OUT_OF_RANGE', name, 'a power of two', value);
  return factor;
}

function checkPair(a: Image, b: Image): void {
  const shapeOf = ({ width, height, channels }: Image): string => `${width}×${height} with ${channels} channels`;
  if (shapeOf(a) !== shapeOf(b))
    throw createError('ERR_IMAGE_SIZE', `the frames must have one shape, got ${shapeOf(a)} and ${shapeOf(b)}`);
  if (Math.max(a.width, a.height) > LONGEST_SIDE)
    throw createError('ERR_LIMIT', `${a.width}×${a.height} is over the limit of ${LONGEST_SIDE} pixels a side`);
}

/** Draws the frame at `t` between two others into `out`. */
type Draw = (t: number, out: Image) => Promise<void>;

/** Makes frames between pairs of others, with one method and its model. */
export class Interpolator {
  #flow = new Float32Array(0);
  #model: RifeModel | undefined;

  private constructor(
    private readonly detectCuts: boolean,
    private readonly task: TaskOptions,
  ) {}

  static async create(options: InterpolationOptions): Promise<Interpolator> {
    const { model, signal } = options;
    const method = checkChoice(
      'method',
      options.method ?? (model === undefined ? 'dis' : 'rife'),
      INTERPOLATION_METHODS,
    );
    if ((method === 'rife') !== (model !== undefined)) {
      const problem = method === 'rife' ? 'needs model, the path of an ONNX file' : 'takes no model';
      throw createError('ERR_INVALID_VALUE', `method "${method}" ${problem}`);
    }
    const interpolator = new Interpolator(checkBoolean('detectCuts', options.detectCuts ?? method === 'dis'), {
      signal,
    });
    if (model !== undefined) interpolator.#model = await loadRife(checkPath('model', model));
    return interpolator;
  }

  /** Analyses a pair of frames. The returned function is valid until the next call. */
  async prepare(a: Image, b: Image): Promise<Draw> {
    checkPair(a, b);
    const { task, detectCuts } = this;
    const model = this.#model;
    if (!model || detectCuts) {
      if (this.#flow.length !== 4 * a.width * a.height) this.#flow = new Float32Array(4 * a.width * a.height);
      const isCut = await runJob('estimateFlow', { a, b, flow: this.#flow }, task);
      if (isCut && detectCuts) return (t, out) => runJob('convertImage', { image: t < 0.5 ? a : b, out }, task);
    }
    if (model) return (t, out) => runRife(model, a, b, t, out, task);
    return (t, out) => runJob('warpBetween', { a, b, flow: this.#flow, t, out }, task);
  }

  /** Yields the `factor` − 1 new frames between two, in order, at the depth of `a`. */
  async *between(a: Image, b: Image, factor: number): AsyncGenerator<Image, void> {
    const draw = await this.prepare(a, b);
    const drawn = async (t: number): Promise<Image> => {
      const out = createImage({ ...a, depth: depthOf(a) });
      await draw(t, out);
      return out;
    };
    if (!this.#model) {
      for (let step = 1; step < factor; step++) yield await drawn(step / factor);
      return;
    }
    // Some models support only the midpoint, and the others are most accurate there.
    const middle = await drawn(0.5);
    if (factor > 2) yield* this.between(a, middle, factor / 2);
    yield middle;
    if (factor > 2) yield* this.between(middle, b, factor / 2);
  }
}

/**
 * Interpolates a new frame between two frames by following their motion. They must have the same size and channel
 * count. Alpha moves with the colour.
 *
 * @see Kroeger, Timofte, Dai and Van Gool, "Fast Optical Flow using Dense Inverse Search", ECCV 2016.
 * @example
 * const between = await interpolateFrames(first, second, { t: 0.25 });
 */
export async function interpolateFrames(
  a: ImageInput,
  b: ImageInput,
  options: InterpolateFramesOptions = {},
): Promise<Image> {
  beginTask(options);
  const [first, second] = [checkImage('a', a), checkImage('b', b)];
  checkPair(first, second);
  const t = checkNumber('t', options.t ?? 0.5, { min: 0, max: 1 });
  const out = prepareOutput(first, options);
  prepareOutput(second, { out });
  const interpolator = await Interpolator.create(options);
  if (t === 0 || t === 1)
    await runJob('convertImage', { image: t === 0 ? first : second, out }, { signal: options.signal });
  else await (await interpolator.prepare(first, second))(t, out);
  options.onProgress?.(1);
  return out;
}

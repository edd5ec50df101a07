import type { InferenceSession, Tensor } from 'onnxruntime-common';

import { codeOf, createError, messageOf } from '../core/errors';
import { statFile } from '../core/files';
import type { Image } from '../core/image';
import { runJob } from '../core/job';
import type { TaskOptions } from '../core/task';

// eslint-disable-next-line @typescript-eslint/consistent-type-imports -- an optional dependency, loaded on use
type Runtime = typeof import('onnxruntime-common');

/** Every known export takes sides that are multiples of this. */
const SIDE_MULTIPLE = 128;
const STACKED_CHANNELS = [6, 7, 8, 11];

/** @internal */
export interface RifeModel {
  path: string;
  session: InferenceSession;
  /** The model's inputs: two frames and the time, or one input that stacks them. */
  inputs: InferenceSession.TensorValueMetadata[];
  /** The channel count of the stacked input, or 3 if each frame has its own input. */
  channels: number;
}

function loadRuntime(): Runtime {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on use
    return require('onnxruntime-node') as Runtime;
  } catch (error) {
    const problem = codeOf(error) === 'MODULE_NOT_FOUND' ? 'is not installed' : `did not load (${messageOf(error)})`;
    const advice = 'run `npm install --ignore-scripts onnxruntime-node`';
    throw createError('ERR_MODEL', `method "rife" needs onnxruntime-node, which ${problem}; ${advice}`, error);
  }
}

function describeModel(path: string, session: InferenceSession): RifeModel {
  const tensors = session.inputMetadata.filter((input) => input.isTensor);
  const frames = tensors.filter(({ shape }) => shape.length === 4 && shape[1] !== 1);
  if (frames.some(({ name }) => name === 'img0')) frames.sort((a, b) => a.name.localeCompare(b.name));
  const inputs = [...frames, ...tensors.filter((input) => !frames.includes(input))];
  const channels = tensors.length === 3 ? 3 : Number(frames[0]?.shape[1]);
  const isKnown =
    tensors.length === 3 ? frames.length === 2 : tensors.length === 1 && STACKED_CHANNELS.includes(channels);
  if (isKnown && inputs.every(({ type }) => type === 'float32' || type === 'float16'))
    return { path, session, inputs, channels };
  const found = tensors.map(({ name, type, shape }) => `${name} ${type}[${shape.join(',')}]`).join(', ');
  const wanted = 'two frames and a time, or one float input of 6, 7, 8 or 11 channels';
  throw createError('ERR_MODEL', `${path}: a RIFE model takes ${wanted}, but this takes ${found}`);
}

let latest: { key: string; model: RifeModel } | undefined;

/** The last model is kept, so that a loop over frames loads it once. @internal */
export async function loadRife(path: string): Promise<RifeModel> {
  const { dev, ino, size, mtimeMs } = await statFile(path);
  const key = [path, dev, ino, size, mtimeMs].join();
  if (latest?.key === key) return latest.model;
  const session = await loadRuntime()
    .InferenceSession.create(path, { logSeverityLevel: 4 })
    .catch((error: unknown) => {
      throw createError('ERR_MODEL', `${path}: not a model that ONNX Runtime can load (${messageOf(error)})`, error);
    });
  latest = { key, model: describeModel(path, session) };
  return latest.model;
}

function paddedSide({ path, inputs }: RifeModel, axis: number, side: number): number {
  const fixed = inputs[0]!.shape[axis];
  if (typeof fixed !== 'number' || fixed < 1) return Math.ceil(side / SIDE_MULTIPLE) * SIDE_MULTIPLE;
  if (side <= fixed) return fixed;
  throw createError(
    'ERR_MODEL',
    `${path}: it takes frames up to ${fixed} ${axis === 2 ? 'high' : 'wide'}, got ${side}`,
  );
}

/** Has the model draw the frame at `t` into the colour channels of `out`. @internal */
export async function runRife(
  model: RifeModel,
  a: Image,
  b: Image,
  t: number,
  out: Image,
  task: TaskOptions,
): Promise<void> {
  const { path, session, inputs, channels } = model;
  if (channels === 6 && t !== 0.5)
    throw createError('ERR_MODEL', `${path}: it has no input for the time, so t must be 0.5, got ${t}`);
  const { Tensor } = loadRuntime();
  const [height, width] = [paddedSide(model, 2, a.height), paddedSide(model, 3, a.width)];
  const area = width * height;
  const stack = new Float32Array(Math.max(channels, 7) * area);
  await runJob('stackForModel', { a, b, t, width, height, stack }, task);

  const tensorOf = async (index: number, values: Float32Array, shape: number[]): Promise<[string, Tensor]> => {
    const { name, type } = inputs[index]!;
    if (type === 'float32') return [name, new Tensor('float32', values, shape)];
    const halves = new Uint16Array(values.length);
    await runJob('convertHalves', { floats: values, halves, toHalves: true }, task);
    // From Node 24 the tensor would wrap these in a Float16Array, which ONNX Runtime's addon reads as empty.
    return [name, Object.defineProperty(new Tensor('float16', halves, shape), 'data', { value: halves })];
  };
  const planes = (index: number): Promise<[string, Tensor]> =>
    tensorOf(index, stack.subarray(index * channels * area, (index + 1) * channels * area), [
      1,
      channels,
      height,
      width,
    ]);
  const feeds = [await planes(0)];
  if (channels === 3) {
    const { shape } = inputs[2]!;
    // The time is one number, unless the model gives it a height and a width. The stack has a plane of it.
    const isPlane = shape.length === 4 && (shape[2] !== 1 || shape[3] !== 1);
    const time = stack.subarray(6 * area, 6 * area + (isPlane ? area : 1));
    feeds.push(await planes(1), await tensorOf(2, time, isPlane ? [1, 1, height, width] : shape.map(() => 1)));
  }

  const name = session.outputNames.includes('output') ? 'output' : session.outputNames[0]!;
  const { [name]: result } = await session.run(Object.fromEntries(feeds), [name]).catch((error: unknown) => {
    throw createError('ERR_MODEL', `${path}: the model failed (${messageOf(error)})`, error);
  });
  const { type, dims, data } = result!;
  if (dims.join() !== [1, 3, height, width].join() || (type !== 'float32' && type !== 'float16'))
    throw createError(
      'ERR_MODEL',
      `${path}: its output must be float[1,3,${height},${width}], got ${type}[${dims.join()}]`,
    );
  const { buffer, byteOffset } = data as Float32Array;
  const floats = type === 'float32' ? (data as Float32Array) : new Float32Array(3 * area);
  if (type === 'float16')
    await runJob(
      'convertHalves',
      { floats, halves: new Uint16Array(buffer, byteOffset, 3 * area), toHalves: false },
      task,
    );
  await runJob('unstackFromModel', { a, b, t, width, height, stack: floats, out }, task);
}

import { writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';

import { badArgument, checkList, checkNumber, checkNumbers, checkPath } from '../../core/check';
import { createError } from '../../core/errors';
import { withOutputFile, type WriteOptions } from '../../core/files';
import { runJob } from '../../core/job';
import { createPacer, type TaskOptions, warn, type WarningOptions } from '../../core/task';
import { Dataset, type FrameOrderOptions, inChosenOrder, namedFiles } from '../dataset/dataset';
import type { Pose } from '../dataset/fields';
import { findMetadata } from '../dataset/locate';
import { warnOfDisorder } from '../dataset/order';
import { packDatasetPoses, packPoses } from '../dataset/poses';
import { beginSimTask, checkSeed, type SeedOptions } from '../options';
import { splitArguments } from './source';

export interface ImuOptions extends TaskOptions, WarningOptions, SeedOptions, FrameOrderOptions {
  /** In world axes, in m/s²; by default `[0, 0, -9.8]`. */
  gravity?: readonly number[];
  /** Seconds from pose to pose; by default 0.00125, with a warning if the dataset's frame rate is another. */
  dt?: number;
  /** In m/s²; by default zeros. */
  initBiasAcc?: readonly number[];
  /** In rad/s; by default zeros. */
  initBiasGyro?: readonly number[];
  /** The accelerometer's bias random walk, in m/s³/√Hz; by default 5.5e-5. */
  stdBiasAcc?: number;
  /** The gyroscope's, in rad/s²/√Hz; by default 2e-5. */
  stdBiasGyro?: number;
  /** The accelerometer's noise density, in m/s²/√Hz; by default 0.008. */
  stdAcc?: number;
  /** The gyroscope's, in rad/s/√Hz; by default 0.0012. */
  stdGyro?: number;
}

/** Vectors are in the camera's axes. */
export interface ImuSample {
  /** In seconds. */
  t: number;
  /** Specific force in m/s², which at rest points against gravity. */
  acc: number[];
  /** In rad/s. */
  gyro: number[];
  biasAcc: number[];
  biasGyro: number[];
}

const IMU_OPTIONS = [
  ...(['seed', 'gravity', 'dt', 'initBiasAcc', 'initBiasGyro'] as const),
  ...(['stdBiasAcc', 'stdBiasGyro', 'stdAcc', 'stdGyro', 'sortByPath'] as const),
];
const DEFAULT_DT = 0.00125;
const CSV_HEADER = 't,acc_x,acc_y,acc_z,gyro_x,gyro_y,gyro_z,bias_ax,bias_ay,bias_az,bias_gx,bias_gy,bias_gz\n';
const CSV_PIECE_ROWS = 200;
/** Acceleration comes from a cubic. */
const LEAST_POSES = 4;

/** A dataset, its path, or poses. */
export type PoseInput = string | Dataset | readonly Pose[];

async function withPoses(input: unknown, options: ImuOptions): Promise<Dataset | unknown[]> {
  if (Array.isArray(input)) return input as unknown[];
  if (input instanceof Dataset && input.metadataPath !== undefined) return inChosenOrder(input, options);
  if (typeof input !== 'string' && !(input instanceof Dataset))
    throw badArgument('ERR_INVALID_TYPE', 'input', 'a path, a dataset or a list of poses', input);
  const metadata = typeof input === 'string' ? await findMetadata(checkPath('input', input), options) : undefined;
  if (metadata)
    return inChosenOrder(
      new Dataset(dirname(metadata.path), metadata.records, metadata.pathKeys[0]!, metadata.path),
      options,
    );
  const name = typeof input === 'string' ? input : input.root;
  throw createError('ERR_DATASET', `${name} has no poses; an IMU needs a transforms.json or transforms.db`);
}

/** Accelerations go with the inverse square of `dt`, so visionsim's default can be out by a factor of a thousand. */
function warnOfOtherRate({ frameRate, metadataPath }: Dataset, options: ImuOptions): void {
  if (options.dt !== undefined || frameRate === undefined || Math.abs(frameRate * DEFAULT_DT - 1) < 1e-6) return;
  const own = Number((1 / frameRate).toPrecision(9));
  warn(
    options,
    `${metadataPath!} has poses ${own} s apart, but they are taken as ${DEFAULT_DT} s apart; give dt (--dt)`,
  );
}

async function measure(track: Dataset | unknown[], options: ImuOptions): Promise<ImuSample[]> {
  const {
    signal,
    gravity = [0, 0, -9.8],
    dt = DEFAULT_DT,
    initBiasAcc = [0, 0, 0],
    initBiasGyro = [0, 0, 0],
  } = options;
  const { stdBiasAcc = 5.5e-5, stdBiasGyro = 2e-5, stdAcc = 0.008, stdGyro = 0.0012 } = options;
  const settings = {
    seed: checkSeed(options.seed),
    dt: checkNumber('dt', dt, { above: 0 }),
    gravity: checkNumbers('gravity', gravity, [3]),
    accelerometer: {
      initialBias: checkNumbers('initBiasAcc', initBiasAcc, [3]),
      biasStd: checkNumber('stdBiasAcc', stdBiasAcc, { min: 0 }),
      noiseStd: checkNumber('stdAcc', stdAcc, { min: 0 }),
    },
    gyroscope: {
      initialBias: checkNumbers('initBiasGyro', initBiasGyro, [3]),
      biasStd: checkNumber('stdBiasGyro', stdBiasGyro, { min: 0 }),
      noiseStd: checkNumber('stdGyro', stdGyro, { min: 0 }),
    },
  };
  if (track.length < LEAST_POSES)
    throw createError(
      'ERR_DATASET',
      `an IMU needs ${LEAST_POSES} poses or more to find accelerations, got ${track.length}`,
    );
  const poses = await (Array.isArray(track)
    ? packPoses(track, (index) => `input[${index}]`, options)
    : packDatasetPoses(track, options));
  const rows = await runJob('emulateImu', { poses, ...settings }, { signal });
  const samples = [];
  const pace = createPacer(signal);
  const vector = (at: number): number[] => [rows[at]!, rows[at + 1]!, rows[at + 2]!];
  for (let index = 0; index < track.length; index++) {
    const at = index * 12;
    samples.push({
      t: index * dt,
      acc: vector(at),
      gyro: vector(at + 3),
      biasAcc: vector(at + 6),
      biasGyro: vector(at + 9),
    });
    await pace();
  }
  return samples;
}

/**
 * Formats the samples of `emulateImu` as the CSV that it writes. The text comes in pieces of whole lines, for a stream.
 *
 * @example
 * const csv = [...formatImuCsv(await emulateImu('fast', { dt: 1 / 800 }))].join('');
 */
export function* formatImuCsv(samples: readonly ImuSample[]): Generator<string, void> {
  checkList('samples', samples);
  yield CSV_HEADER;
  for (let first = 0; first < samples.length; first += CSV_PIECE_ROWS) {
    const piece = samples.slice(first, first + CSV_PIECE_ROWS);
    // Fifteen digits hide the rounding of index × dt.
    yield piece
      .map(
        ({ t, acc, gyro, biasAcc, biasGyro }) =>
          `${[Number(t.toPrecision(15)), acc, gyro, biasAcc, biasGyro].join()}\n`,
      )
      .join('');
  }
}

/**
 * Emulates an accelerometer and a gyroscope fixed to the camera, with white noise and drifting bias: one sample for each
 * pose, from the spline through them. With an output it also writes them as CSV.
 *
 * @example
 * const samples = await emulateImu('fast', 'imu.csv', { dt: 1 / 800 });
 */
export function emulateImu(input: PoseInput, output: string, options?: ImuOptions & WriteOptions): Promise<ImuSample[]>;
export function emulateImu(input: PoseInput, options?: ImuOptions): Promise<ImuSample[]>;
export async function emulateImu(
  input: PoseInput,
  second?: string | ImuOptions,
  third?: ImuOptions & WriteOptions,
): Promise<ImuSample[]> {
  const [output, options] = splitArguments<ImuOptions & WriteOptions>(second, third);
  beginSimTask(options, [...IMU_OPTIONS, 'force']);
  if (output !== undefined) checkPath('output', output);
  const track = await withPoses(input, options);
  const samples = await measure(track, options);
  if (!Array.isArray(track)) {
    await warnOfDisorder(track, options);
    warnOfOtherRate(track, options);
  }
  if (output !== undefined) {
    const inputs = Array.isArray(track) ? [] : await namedFiles(track, options);
    await withOutputFile(output, { ...options, inputs }, (temporary) =>
      writeFile(temporary, formatImuCsv(samples), { signal: options.signal }),
    );
  }
  options.onProgress?.(1);
  return samples;
}

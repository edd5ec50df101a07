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
  /** Gravity in world axes, in m/s². The default is `[0, 0, -9.8]`. */
  gravity?: readonly number[];
  /**
   * The time between poses, in seconds. The default is 0.00125, with a warning if the dataset's frame rate disagrees.
   */
  dt?: number;
  /** The accelerometer's initial bias, in m/s². The default is `[0, 0, 0]`. */
  initBiasAcc?: readonly number[];
  /** The gyroscope's initial bias, in rad/s. The default is `[0, 0, 0]`. */
  initBiasGyro?: readonly number[];
  /** The random walk of the accelerometer's bias, in m/s³/√Hz. The default is 5.5e-5. */
  stdBiasAcc?: number;
  /** The random walk of the gyroscope's bias, in rad/s²/√Hz. The default is 2e-5. */
  stdBiasGyro?: number;
  /** The accelerometer's noise density, in m/s²/√Hz. The default is 0.008. */
  stdAcc?: number;
  /** The gyroscope's noise density, in rad/s/√Hz. The default is 0.0012. */
  stdGyro?: number;
}

/** One IMU reading. Its vectors are in the camera's axes. */
export interface ImuSample {
  /** The time, in seconds. */
  t: number;
  /** The accelerometer's reading (specific force), in m/s². At rest it points against gravity. */
  acc: number[];
  /** The gyroscope's reading, in rad/s. */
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

/** A dataset, its path, or a list of poses. */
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

/**
 * Acceleration scales with the inverse square of `dt`, so visionsim's default can be wrong by a factor of a thousand.
 */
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
 * Formats the samples of `emulateImu` as the CSV that it writes. It yields chunks of whole lines, which suit a stream.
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
 * Emulates an IMU: an accelerometer and a gyroscope fixed to the camera, with white noise and drifting bias. It returns
 * one sample for each pose, computed from a spline through the poses. Given an output path, it also writes them as CSV.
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

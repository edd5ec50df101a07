import type { Handle, NativeImage } from './core';

export type RgbSensor = Handle<'RgbSensor'>;
export type EventSensor = Handle<'EventSensor'>;
export type Measure = 'depth' | 'forward' | 'backward' | 'color';

export interface NativeScene {
  image: NativeImage;
  linear: boolean;
}

export interface NativeEvents {
  t: Float64Array;
  x: Uint16Array;
  y: Uint16Array;
  /** The bytes of an `Int8Array`. */
  p: Uint8Array;
}

export interface InertialSensor {
  initialBias: number[];
  biasStd: number;
  noiseStd: number;
}

/** Rates are per frame. */
export interface EventModel {
  seed: number;
  onThreshold: number;
  offThreshold: number;
  thresholdStd: number;
  cutoff: number;
  leakRate: number;
  shotRate: number;
}

export interface Readout {
  seed: number;
  fullWell: number;
  readoutStd: number;
  isoGain: number;
  highestCode: number;
}

interface Mapping {
  image: NativeImage;
  out: NativeImage;
}

interface RandomKey {
  seed: number;
  frame: number;
}

export interface SimJobs {
  /** Sixteen blocks of the generator, as four runs of sixteen words, for comparison with its published vectors. */
  randomWords(args: RandomKey): Uint32Array;
  mosaic(args: Mapping & { pattern: string }): undefined;
  demosaic(args: Mapping & { pattern: string; method: string; toSrgb?: boolean }): undefined;

  captureSpad(
    args: NativeScene &
      RandomKey & { fluxGain: number; bitplanes: number; gray: boolean; packed: boolean; out: Uint8Array },
  ): undefined;
  createRgbSensor(args: { width: number; height: number; color: boolean; pattern?: string }): RgbSensor;
  gatherLight(args: { sensor: RgbSensor; scenes: NativeScene[]; restart: boolean }): undefined;
  readRgbSensor(
    args: Readout & { sensor: RgbSensor; frame: number; exposure: number; toSrgb: boolean; out: NativeImage },
  ): undefined;
  createEventSensor(args: NativeScene & EventModel): EventSensor;
  /** `time` counts the model's frames from the first. */
  stepEventSensor(args: NativeScene & { sensor: EventSensor; time: number }): number;
  listEvents(args: NativeEvents & { sensor: EventSensor; fps: number }): undefined;
  formatEvents(args: NativeEvents & { format: string }): Uint8Array;
  drawEvents(args: NativeEvents & { out: NativeImage }): undefined;
  interpolatePoses(args: { poses: Float64Array; times: Float64Array }): Float64Array;
  emulateImu(args: {
    poses: Float64Array;
    seed: number;
    dt: number;
    gravity: number[];
    accelerometer: InertialSensor;
    gyroscope: InertialSensor;
  }): Float64Array;

  /** Entries are 0xBBGGRR. */
  openCvPalette(args: { colorMap: number }): Int32Array;
  colorizeDepth(args: Mapping & { palette: Int32Array; vmin: number; vmax: number }): undefined;
  colorizeFlow(args: Mapping & { backward: boolean; vmax: number }): undefined;
  colorizeNormals(args: Mapping): undefined;
  colorizeSegmentation(args: Mapping & { numObjects: number; seed?: number }): undefined;
  /** Background becomes 0. */
  rescaleDepth(args: Mapping & { scale: number }): undefined;
  tonemap(args: Mapping): undefined;
  countKeys(args: { image: NativeImage; measure: Measure; prefixes: Uint32Array; counts: Float64Array }): undefined;

  listVertices(
    args: RandomKey & {
      colors: NativeImage;
      geometry: NativeImage;
      share: number;
      binary: boolean;
      camera?: { fl_x: number; fl_y: number; cx: number; cy: number; pose: number[] };
    },
  ): { count: number; bytes: Uint8Array };
  decodeNpyFrame(args: {
    bytes: Uint8Array;
    kind: string;
    sampleBytes: number;
    bigEndian: boolean;
    /** The axis along which bits are packed: 1 for height, 2 for width, or 0 for none. */
    packedAxis: number;
    scale: number;
    out: NativeImage;
  }): undefined;
}

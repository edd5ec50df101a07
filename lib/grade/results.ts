import type { ErrorCode } from '../core/errors';
import type { Image } from '../core/image';
import type { BakeResult, Transform } from '../transform';
import type { ColorTags } from '../video';

/** The result of grading one input. */
export interface GradedFile {
  input: string;
  /**
   * The output's path. It is absent if only `export` was requested, or if the input is a folder or pattern that matched
   * nothing.
   */
  output?: string;
  /** What happened to the file. `'skipped'` occurs only with a queue, when the output already exists. */
  status: 'done' | 'skipped' | 'failed';
  /** Why the file failed, if it did. */
  error?: { code: ErrorCode; message: string };
}

/** A LUT file that was written. */
export interface WrittenLut {
  path: string;
  /** The largest and the mean difference from the exact transform. It is absent for JSON, which is exact. */
  error?: BakeResult['error'];
}

export interface GradeResult {
  files: GradedFile[];
  /** The file that the `export` option wrote. */
  export?: WrittenLut;
}

export interface GradedImage {
  /**
   * The graded image. Its `colorSpace` or `icc` is set if known, so that `encodeImage` and `writeImage` tag the file.
   */
  image: Image;
  /** The whole grade as one transform. It applies to the values that `readImage` returns. */
  transform: Transform;
}

export interface PlannedStep {
  /** What the step does, in plain words. */
  description: string;
  /** The step as a transform. It is absent for a match, for resizing, and for the conversion of an ICC profile. */
  transform?: Transform;
}

/** The colour tags that an output will get. The object is empty for an untagged output. */
export interface PlannedTags {
  /** The name of the embedded ICC profile. */
  icc?: string;
  /** The primaries and transfer codes (ITU-T H.273) in a PNG's cICP chunk. */
  cicp?: [number, number];
  /** True if a PNG gets an sRGB chunk. */
  srgbChunk?: boolean;
  /** The Color Interop ID of an EXR or a DPX. */
  colorInteropID?: string;
  /** A video's colour tags. */
  video?: ColorTags;
}

/** What happens to one layer when an EXR is graded to an EXR. */
export interface PlannedLayer {
  /** The layer's name. The layer whose channels have no prefix is named after them, as in `'RGBA'`. */
  name: string;
  holdsData: boolean;
  /** The layer's colour space in the input. It is absent for data. */
  colorSpace?: string;
  /**
   * `'grade'` applies every step, `'convert'` applies only those that change the colour space, and `'copy'` applies
   * none.
   */
  action: 'grade' | 'convert' | 'copy';
}

/** The plan for grading one input. */
export interface PlannedFile extends Omit<GradedFile, 'status'> {
  /** The input's colour space. This and the fields below are absent if there is an `error`. */
  colorSpace?: string;
  /** Why that colour space was chosen, in plain words. */
  reason?: string;
  /** The steps, in the order in which they run. */
  steps?: PlannedStep[];
  /** The output's colour space, if it is known. */
  outputColorSpace?: string;
  tags?: PlannedTags;
  /** What happens to each layer, when an EXR with several layers is graded to an EXR. */
  layers?: PlannedLayer[];
}

export interface GradePlan {
  files: PlannedFile[];
  export?: { path: string };
}

import type { ErrorCode } from '../core/errors';
import type { Image } from '../core/image';
import type { BakeResult, Transform } from '../transform';
import type { ColorTags } from '../video';

export interface GradedFile {
  input: string;
  /** It is absent if only `export` was asked for, or if the input is a folder or a pattern that matched nothing. */
  output?: string;
  /** A queue skips a file whose output is already there. */
  status: 'done' | 'skipped' | 'failed';
  error?: { code: ErrorCode; message: string };
}

export interface WrittenLut {
  path: string;
  /** How far the file is from the exact transform. It is absent for JSON, which is the transform itself. */
  error?: BakeResult['error'];
}

export interface GradeResult {
  files: GradedFile[];
  export?: WrittenLut;
}

export interface GradedImage {
  /** It has its `colorSpace` or `icc`, so `encodeImage` and `writeImage` tag it. */
  image: Image;
  /** The whole grade. It takes the values that `readImage` gives. */
  transform: Transform;
}

export interface PlannedStep {
  /** Says what the step does, in words. */
  description: string;
  /** It is absent for a match, which is fitted on the pixels, for resizing, and for an ICC profile, which is applied as the file is read. */
  transform?: Transform;
}

/** The colour tags that an output gets. It is empty for an untagged one. */
export interface PlannedTags {
  /** The name of the embedded ICC profile. */
  icc?: string;
  /** A PNG's primaries and transfer, as ITU-T H.273 numbers them. */
  cicp?: [number, number];
  srgbChunk?: boolean;
  colorInteropID?: string;
  video?: ColorTags;
}

/** What happens to one layer of an EXR that becomes an EXR. */
export interface PlannedLayer {
  /** The layer whose channels have no prefix is named by them, such as `'RGBA'`. */
  name: string;
  holdsData: boolean;
  /** Its colour space in the input. Data has none. */
  colorSpace?: string;
  /** `'grade'` is every step, `'convert'` is only those that change the colour space, and `'copy'` is none. */
  action: 'grade' | 'convert' | 'copy';
}

export interface PlannedFile extends Omit<GradedFile, 'status'> {
  /** The input's colour space. This and the fields below are absent if there is an `error`. */
  colorSpace?: string;
  /** Says what decided the colour space. */
  reason?: string;
  steps?: PlannedStep[];
  /** It is absent if the result's colour space is not known. */
  outputColorSpace?: string;
  tags?: PlannedTags;
  /** It is present if an EXR with several layers becomes an EXR. */
  layers?: PlannedLayer[];
}

export interface GradePlan {
  files: PlannedFile[];
  export?: { path: string };
}

import type { Image } from '../../core/image';
import type { Shader } from '../../shader';
import type { GradeFilesOptions, GradeOptions, LutFileOptions, PictureOptions } from '../options';
import type { WrittenLut } from '../results';

export interface PreviewOptions
  extends GradeOptions, PictureOptions, Pick<GradeFilesOptions, 'frames' | 'perShot' | 'ignoreErrors'> {
  /** The format that pictures are meant for, which decides the conversion as it does in `gradeFiles`. The default is `'png'`. */
  format?: GradeFilesOptions['format'];
}

/** Options to use in place of the preview's own. A field that is set to `undefined` removes that option. */
export type PreviewChanges = Omit<PreviewOptions, 'frames' | 'ignoreErrors' | 'signal' | 'onProgress' | 'onWarning'>;

export interface PreviewFrame {
  /** What to run the shader on. It is the same object for as long as its pixels are, so treat it as read-only. */
  image: Image;
  /** It is in GLSL ES 3.0. If `exposure` is set and is not 0, it is normally a uniform. */
  shader: Shader;
  /** The input's colour space. */
  colorSpace: string;
  /** It is absent if the result's colour space is not known. */
  outputColorSpace?: string;
  /** A pixel's width over its height. */
  pixelAspect: number;
  /** Every warning so far that concerns these options. */
  warnings: string[];
}

/** An open picture, sequence or video. It keeps what it has decoded, so open a new one to see changes to the files. */
export interface GradePreview {
  /** A sequence's frame numbers. A video's frames count from 0, and a picture has just the frame 0. */
  readonly frames: readonly number[];
  /** Returns one of `frames` with its grade. The default is the first. */
  frame(number?: number, changes?: PreviewChanges): Promise<PreviewFrame>;
  /** Writes the whole grade of a frame as a LUT, as the `export` option of `gradeFiles` does. */
  writeLut(
    path: string,
    options?: PreviewChanges & LutFileOptions & Pick<GradeFilesOptions, 'force' | 'onWarning'> & { frame?: number },
  ): Promise<WrittenLut>;
  /** Stops a video's decoder, and frees the decoded frames. */
  close(): Promise<void>;
}

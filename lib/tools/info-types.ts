// What `describeFiles` returns.
import type { ErrorCode } from '../core/errors';
import type { ExrWindow } from '../io/exr-header';

export type { ExrWindow };

export interface DescribedPart {
  /** It is often empty in a file with one part. */
  name: string;
  view?: string;
  /** The pixels that are stored, and the frame that is shown. */
  dataWindow: ExrWindow;
  displayWindow: ExrWindow;
  compression: string;
  /** It is absent for scan lines. */
  tiles?: { width: number; height: number; levels: 'one' | 'mipmap' | 'ripmap' };
  /** A deep part's channels are not listed as layers. */
  isDeep: boolean;
}

export interface DescribedLayer {
  /** As the `layer` option takes it. It is `''` for the channels that have no prefix. */
  name: string;
  /** Its index in `parts`. */
  part: number;
  channels: { name: string; type: 'half' | 'float' | 'uint' }[];
  /** It holds depth, normals, ids or the like, and a grade leaves it alone. */
  holdsData: boolean;
  /** Data has none. */
  colorSpace?: string;
}

export interface FileDescription {
  path: string;
  kind: 'picture' | 'sequence' | 'video';
  /** A picture's format by its content, such as `'exr'`, or a video's extension. */
  format: string;
  /** Upright. Of an EXR, this and the depth are those of its main picture's display window. */
  width: number;
  height: number;
  /** It is absent for a video. */
  channels?: number;
  /** Bits a sample. */
  bits: number;
  isFloat: boolean;
  /** What a grade without `from` takes it to be. */
  colorSpace: string;
  /** Says what decided the colour space. */
  reason: string;
  /** A pixel's width over its height, for the formats that state it. */
  pixelAspect?: number;
  /** An EXR's method, or a video's codec. */
  compression?: string;
  /** ffmpeg's name for how a video stores its pixels, such as `yuv420p10le`. */
  pixelFormat?: string;
  /** Such as `01:00:00:00`, with a semicolon before the frames if it drops frames. */
  timecode?: string;
  fps?: number;
  /** How many frames a video has, or how many of a sequence are there. */
  frames?: number;
  /** Of a video, in seconds. */
  duration?: number;
  /** A sequence's first and last frame numbers, and the runs of frames that are missing between them. */
  range?: { first: number; last: number; missing: { first: number; last: number }[] };
  /** Only an EXR has these. */
  parts?: DescribedPart[];
  layers?: DescribedLayer[];
  error?: undefined;
}

export type DescribedFile = FileDescription | { path: string; error: { code: ErrorCode; message: string } };

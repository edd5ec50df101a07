// What `describeFiles` returns.
import type { ErrorCode } from '../core/errors';
import type { ExrWindow } from '../io/exr-header';

export type { ExrWindow };

export interface DescribedPart {
  /** The part's name. It is often empty in a file with one part. */
  name: string;
  /** The stereo view that the part belongs to. */
  view?: string;
  /** The rectangle of pixels that are stored. */
  dataWindow: ExrWindow;
  /** The rectangle that is shown. */
  displayWindow: ExrWindow;
  compression: string;
  /** The tile size and levels. It is absent for a scan-line part. */
  tiles?: { width: number; height: number; levels: 'one' | 'mipmap' | 'ripmap' };
  /** True for a deep part, whose channels are not listed as layers. */
  isDeep: boolean;
}

export interface DescribedLayer {
  /** The name to pass as the `layer` option. It is `''` for the channels that have no prefix. */
  name: string;
  /** The index of the layer's part in `parts`. */
  part: number;
  channels: { name: string; type: 'half' | 'float' | 'uint' }[];
  /** True if the layer holds data such as depth, normals or IDs, which a grade leaves unchanged. */
  holdsData: boolean;
  /** The layer's colour space. It is absent for data. */
  colorSpace?: string;
}

export interface FileDescription {
  path: string;
  kind: 'picture' | 'sequence' | 'video';
  /** A picture's format as detected from its content, such as `'exr'`, or a video's extension. */
  format: string;
  /** The width in pixels, after any rotation. For an EXR, the size is that of the main picture's display window. */
  width: number;
  height: number;
  /** The number of channels. It is absent for a video. */
  channels?: number;
  /** Bits per sample. For an EXR, this describes the main picture. */
  bits: number;
  isFloat: boolean;
  /** The colour space that a grade would use for this file if `from` is not set. */
  colorSpace: string;
  /** Why that colour space was chosen, in plain words. */
  reason: string;
  /** The pixel aspect ratio (width over height), for the formats that state it. */
  pixelAspect?: number;
  /** An EXR's compression method, or a video's codec. */
  compression?: string;
  /** A video's pixel format by its name in ffmpeg, such as `yuv420p10le`. */
  pixelFormat?: string;
  /** The timecode, such as `01:00:00:00`. A semicolon before the frames means drop-frame. */
  timecode?: string;
  /** The frame rate in frames per second, for the formats that state it. */
  fps?: number;
  /** The number of frames in a video, or the number of a sequence's frames that exist. */
  frames?: number;
  /** A video's duration, in seconds. */
  duration?: number;
  /** A sequence's first and last frame numbers, and the runs of frames that are missing between them. */
  range?: { first: number; last: number; missing: { first: number; last: number }[] };
  /** An EXR's parts. Other formats have neither this nor `layers`. */
  parts?: DescribedPart[];
  layers?: DescribedLayer[];
  error?: undefined;
}

export type DescribedFile = FileDescription | { path: string; error: { code: ErrorCode; message: string } };

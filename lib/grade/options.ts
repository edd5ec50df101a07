// The options of a grade. Each is also a flag of `tristim grade`, in kebab case.
import type { WriteOptions } from '../core/files';
import type { Depth, ImageInput } from '../core/image';
import type { ByteOrder, Compression, ImageSource } from '../io';
import type { LayerKinds } from '../io/layers';
import type { ChartCorners, ChartValues, MatchMethod } from '../match';
import type { CdlStyle, CdlTransform, Interpolation, TransformInput, TransformOptions } from '../transform';
import type { ColorTags, DecodeOptions, MetadataOptions, VideoOutputOptions } from '../video';
import type { GradedFile } from './results';

/** A LUT, given as a file path, the file's bytes, or a transform. */
export type LutSource = ImageSource | TransformInput;

/**
 * The corrections and the conversion of a grade. They run in this order: `cdl`, `lut`, `transform`, `look`, then the
 * conversion to `to` or `view`.
 */
export interface RecipeOptions extends TransformOptions {
  /** The input's colour space. It overrides the file's tags and the config's file rules. */
  from?: string;
  /**
   * An ASC CDL to apply. Give the path or bytes of a `.cc`, `.ccc`, `.cdl`, `.edl` or `.ale` file, or a `cdl`
   * transform.
   */
  cdl?: ImageSource | CdlTransform;
  /**
   * Which correction of the CDL file to use, by id, clip, reel or index. The default is the first. With `'auto'`, each
   * input gets the correction whose id, clip or reel is in its file name, and fails if none or several match.
   */
  cdlId?: string;
  /** Whether the CDL clamps. `'asc'` clamps to 0–1. The default is `'noClamp'`. */
  cdlStyle?: CdlStyle;
  /** One LUT, or several to apply in order. */
  lut?: LutSource | readonly LutSource[];
  /** How much of the LUTs' effect to apply, from 0 to 1. The default is 1. */
  lutStrength?: number;
  /** How 3D LUTs are interpolated. The default is `'tetrahedral'`. */
  interpolation?: Interpolation;
  /** A further transform to apply, or the path of one that was saved as JSON. */
  transform?: string | TransformInput;
  /** The looks to apply, by their names in the config. They replace the view's own looks. */
  look?: string;
  /** The colour space to convert to. `'input'` converts back to the input's own space, and keeps its ICC profile. */
  to?: string;
  /** The display to render for. The default is the config's first display. */
  display?: string;
  /** The view transform to apply. The default is the display's first view. */
  view?: string;
  /**
   * An HDR input's peak luminance for tone mapping, from 1 to 10,000 nits. The default comes from its metadata, or is
   * 1000.
   */
  peak?: number;
}

/** The grading options that apply to both pictures and videos. */
export interface GradeOptions extends RecipeOptions {
  /**
   * A reference to match each input's colours to: an image file's path or bytes, an image in memory, or a video's path.
   * The match runs before the other corrections.
   */
  match?: ImageSource | ImageInput;
  /**
   * The reference's colour space. By default it comes from the reference's tags, or else is taken to be the input's.
   */
  matchFrom?: string;
  /** The colour matching method. The default is `'mkl'`. */
  method?: MatchMethod;
  /**
   * Matches by the colour card that appears in both pictures. Patches are paired one to one, unless you set `method`,
   * which then runs on the cards' pixels. The default is false.
   */
  cards?: boolean;
  /**
   * Corrects each input so that the colour chart in it has known values. Use it instead of `match`. Give a chart's
   * name, such as `'colorchecker24'`, your own card's values, or the path of a JSON file that holds them.
   */
  chart?: string | ChartValues;
  /** The corners of the card's grid of patches in each input. Setting them skips card detection. */
  corners?: ChartCorners;
  /** The corners of the card's grid of patches in the reference. Setting them skips card detection there. */
  matchCorners?: ChartCorners;
  /**
   * Replaces the match with the closest smooth LUT, which is better for exporting and for video. The default is false.
   */
  smooth?: boolean;
  /**
   * Restores each picture's gradients after the match, to reduce the grain and banding that it adds. It cannot be used
   * for video. The default is false.
   */
  regrain?: boolean;
  /** How much of the match to apply, from 0 to 1. The default is 1. */
  strength?: number;
  /** Multiplies linear light by this many stops, from −32 to 32. It runs after the match, and before the CDL and the LUTs. */
  exposure?: number;
}

/** Options for how a picture is read and stored. */
export interface PictureOptions extends LayerKinds {
  /**
   * Grades only this layer of an EXR. By default an EXR output gets every layer, and other formats get the main
   * picture.
   */
  layer?: string;
  /**
   * How to treat an EXR's premultiplied alpha. `'convert'` (the default) divides by alpha before grading, and `'keep'`
   * grades the stored values.
   */
  alpha?: 'convert' | 'keep';
  /**
   * The output's bits per sample. In an EXR, 16 means half floats. Only DPX supports 10 and 12. The default is the
   * input's depth, if the format supports it.
   */
  depth?: 8 | 10 | 12 | 16 | 32 | Depth;
  /**
   * Resizes the picture to fit within a size such as `'1920x1080'`, or to a width (`'1920x'`) or a height (`'x1080'`).
   * Non-square pixels become square, unless an EXR stays an EXR or a DPX stays a DPX.
   */
  resize?: string;
  /** Adds fine noise when rounding to 8 bits, to prevent banding in smooth gradients. The default is false. */
  dither?: boolean;
  /** The most pixels to accept. A larger picture fails before it is decoded. The default is 268,435,456 (16384²). */
  maxPixels?: number;
  /**
   * Copies Exif, XMP, IPTC and resolution to the output. That includes the GPS position of a photo or a video. The
   * default is false, which strips them.
   */
  keepMetadata?: boolean;
}

/** Options for writing a grade as a LUT. */
export interface LutFileOptions {
  /**
   * The number of grid points along each side of a baked 3D LUT, from 2 to 129. The default is 33, or 17 for `.3dl` and
   * 64 for a HaldCLUT `.png`.
   */
  size?: number;
  /** The name of a log colour space to use as a shaper, so that a baked LUT can take scene-linear input. */
  shaper?: string;
  /** The LUT format, as a name from `lutFormats()` such as `'resolve_cube'`. By default the extension chooses it. */
  lutFormat?: string;
}

export interface GradeImageOptions extends GradeOptions, PictureOptions {
  /**
   * The format that you will save the result in. With `'exr'` the result is linear light, and otherwise it is for
   * viewing.
   */
  format?: 'png' | 'jpg' | 'jpeg' | 'webp' | 'tif' | 'tiff' | 'exr' | 'dpx';
}

export interface GradeFilesOptions
  extends GradeOptions, PictureOptions, LutFileOptions, VideoOutputOptions, MetadataOptions, DecodeOptions {
  /**
   * Where to write: a file for one input, or a folder. End the path with a slash to mark it as a folder. The frames of
   * a sequence can also go to another sequence, or to one video.
   */
  output?: string;
  /** The file extension of the pictures or videos in an output folder. By default each keeps its own. */
  format?: NonNullable<GradeImageOptions['format']> | 'mp4' | 'm4v' | 'mov' | 'mkv' | 'webm';
  /** The compression method for EXR and TIFF. The default is `'zip'`, but an EXR made from an EXR keeps its method. */
  compression?: Compression;
  /** JPEG and WebP quality, from 1 to 100. The default is 90. */
  quality?: number;
  /**
   * How hard lossless compression works. `'small'` makes a smaller file and takes several times as long. The default is
   * `'fast'`.
   */
  effort?: 'fast' | 'small';
  /** Which frames of each sequence to grade, such as `'1001-1100'`, `'1-9x2'` or `'1-5,8'`. The default is all. */
  frames?: string;
  /**
   * The frame rate of a video that is made from pictures. The default comes from the first picture's header, or is 25.
   */
  fps?: number;
  /** Writes lossless WebP. The default is false. */
  lossless?: boolean;
  /** The byte order of a DPX output. The default is the input's, or else `'big'`. */
  byteOrder?: ByteOrder;
  /**
   * A video output's bits per sample. The default is the input's, but at least 10 for HDR, and 8 when HDR becomes SDR.
   */
  bits?: 8 | 10;
  /**
   * Matches each shot of a video separately, using the cuts that `findShots` detects. By default the whole video gets
   * one match.
   */
  perShot?: boolean;
  /** The colour tags to write on a video output. Set them when a LUT changes the colour space. */
  tags?: Partial<ColorTags>;
  /** Also exports the whole grade of one input to this path, as a LUT, CLF, CTF or JSON file, or as the closest CDL. */
  export?: string;
  /** The URL of a Redis server. If you set it, `tristim worker` processes that use this server do the work. */
  queue?: string;
  /** The name of the queue, so that several groups of workers can share one server. The default is `'tristim'`. */
  queueName?: string;
  /** Called with each file's result as it finishes. Without it, a file that fails gives a warning. */
  onFile?: (file: GradedFile) => void;
}

export interface BakeFileOptions extends RecipeOptions, LutFileOptions, WriteOptions {}

// The options of a grade. Each is also a flag of `tristim grade`, in kebab case.
import type { WriteOptions } from '../core/files';
import type { Depth, ImageInput } from '../core/image';
import type { ByteOrder, Compression, ImageSource } from '../io';
import type { LayerKinds } from '../io/layers';
import type { ChartCorners, ChartValues, MatchMethod } from '../match';
import type { CdlStyle, CdlTransform, Interpolation, TransformInput, TransformOptions } from '../transform';
import type { ColorTags, DecodeOptions, MetadataOptions, VideoOutputOptions } from '../video';
import type { GradedFile } from './results';

/** The path of a LUT file, its bytes, or a transform. */
export type LutSource = ImageSource | TransformInput;

/** The corrections and the conversion. They run in the order in which they are listed. */
export interface RecipeOptions extends TransformOptions {
  /** The input's colour space. It overrules the config's file rules and the file's own tags. */
  from?: string;
  /** An ASC CDL: the path of a `.cc`, `.ccc`, `.cdl`, `.edl` or `.ale` file, its bytes, or the correction itself. */
  cdl?: ImageSource | CdlTransform;
  /**
   * Picks one of the file's corrections, by id, clip, reel or index. The default is the first. `'auto'` gives each input the
   * one whose id, clip or reel is in its file name, and an input fails if there is none or several.
   */
  cdlId?: string;
  /** `'asc'` clamps to 0–1. The default is `'noClamp'`. */
  cdlStyle?: CdlStyle;
  /** One LUT, or several to apply in order. */
  lut?: LutSource | readonly LutSource[];
  /** How much of the LUTs' effect to apply, from 0 to 1. The default is 1. */
  lutStrength?: number;
  /** How 3D LUTs are interpolated. The default is `'tetrahedral'`. */
  interpolation?: Interpolation;
  /** A transform, or the path of one that was saved as JSON. */
  transform?: string | TransformInput;
  /** The config's looks to apply, in place of a view's own. */
  look?: string;
  /** The colour space to convert to. `'input'` returns to the input's own space, and keeps its ICC profile. */
  to?: string;
  /** The display to render for. The default is the config's first. */
  display?: string;
  /** The view to render through. The default is the display's first. */
  view?: string;
  /** The brightest that an HDR input gets, in nits, for tone mapping. The default is what its metadata says, or 1000. */
  peak?: number;
}

/** What pictures and videos share. */
export interface GradeOptions extends RecipeOptions {
  /** Makes each input look like this reference: a picture's path or bytes, an image, or a video's path. It runs first. */
  match?: ImageSource | ImageInput;
  /** The reference's colour space. By default its tags decide, or else it is the input's. */
  matchFrom?: string;
  /** How to match. The default is `'mkl'`. */
  method?: MatchMethod;
  /** Matches by the colour card in each picture: patch to patch, or else by `method`. */
  cards?: boolean;
  /**
   * In place of `match`: corrects each input by its chart, to known values. They are a chart's name, such as
   * `'colorchecker24'`, the path of a JSON file of a card's own values, or those values.
   */
  chart?: string | ChartValues;
  /** The corners of the card's grid of patches in each input, in place of detection. */
  corners?: ChartCorners;
  /** The same, in the reference. */
  matchCorners?: ChartCorners;
  /** Uses the nearest smooth LUT in place of the match itself, which suits exporting, and a video's other frames. */
  smooth?: boolean;
  /** Restores each picture's gradients after the match, which removes grain and banding. It cannot write a video. */
  regrain?: boolean;
  /** How much of the match to apply, from 0 to 1. The default is 1. */
  strength?: number;
}

/** How a picture is read and stored. */
export interface PictureOptions extends LayerKinds {
  /** The one layer of an EXR to grade. By default an EXR output gets every layer, and any other the main picture. */
  layer?: string;
  /** `'keep'` grades an EXR's premultiplied values as they are. The default is `'convert'`. */
  alpha?: 'convert' | 'keep';
  /**
   * The output's bits a sample. In an EXR, 16 means half floats, and only DPX has 10 and 12. The default is the input's, if
   * the format has it.
   */
  depth?: 8 | 10 | 12 | 16 | 32 | Depth;
  /**
   * Scales the picture to fit within `'1920x1080'`, or to a width or a height alone: `'1920x'` or `'x1080'`. Pixels that are
   * not square are made so, unless the output is an EXR.
   */
  resize?: string;
  /** Spreads the rounding to 8 bits as fine noise, so that slow gradients show no bands. */
  dither?: boolean;
  /** A larger picture is refused from its header. The default is 268,435,456, or 16384². */
  maxPixels?: number;
  /** Carries Exif, XMP, IPTC and resolution to the output, GPS position included, and a video's place. The default is to strip them. */
  keepMetadata?: boolean;
}

/** How a grade is written as a LUT. */
export interface LutFileOptions {
  /** Nodes along each side of a baked 3D LUT. The default is 33, or 17 in `.3dl` and 64 in a HaldCLUT `.png`. */
  size?: number;
  /** A log colour space that lets a baked LUT take scene-linear input. */
  shaper?: string;
  /** A format's name from `lutFormats()`, such as `'resolve_cube'`. By default the extension picks it. */
  lutFormat?: string;
}

export interface GradeImageOptions extends GradeOptions, PictureOptions {
  /** The format that the result is meant for. With `'exr'` it is linear light; otherwise it is for viewing. */
  format?: 'png' | 'jpg' | 'jpeg' | 'webp' | 'tif' | 'tiff' | 'exr' | 'dpx';
}

export interface GradeFilesOptions
  extends GradeOptions, PictureOptions, LutFileOptions, VideoOutputOptions, MetadataOptions, DecodeOptions {
  /** A file for one input, or else a folder, which a final slash marks. Frames can also go to a sequence, or to one video. */
  output?: string;
  /** The extension of the pictures or the videos in an output folder. By default each keeps its own. */
  format?: NonNullable<GradeImageOptions['format']> | 'mp4' | 'm4v' | 'mov' | 'mkv' | 'webm';
  /** Sets how EXR and TIFF are compressed. The default is `'zip'`, but an EXR that is made from an EXR keeps its own. */
  compression?: Compression;
  /** JPEG and WebP quality, from 1 to 100. The default is 90. */
  quality?: number;
  /** `'small'` takes several times as long over lossless compression, for a smaller file. The default is `'fast'`. */
  effort?: 'fast' | 'small';
  /** Which frames of each sequence to grade, such as `'1001-1100'`, `'1-9x2'` or `'1-5,8'`. The default is all. */
  frames?: string;
  /** The rate of a video that is made of pictures. The default is what the first picture says, or 25. */
  fps?: number;
  /** Keeps every value in a WebP. */
  lossless?: boolean;
  /** A DPX's byte order. The default is the input's, or else `'big'`. */
  byteOrder?: ByteOrder;
  /** A video's bits a sample. The default is the input's, but at least 10 for HDR, and 8 when HDR becomes SDR. */
  bits?: 8 | 10;
  /** Matches each shot of a video by itself, as `findShots` finds them. By default one match serves the whole video. */
  perShot?: boolean;
  /** What a video is to be tagged as. Give it when a LUT changes the colour space. */
  tags?: Partial<ColorTags>;
  /** Also writes the whole grade of one input to this path: as a LUT, CLF, CTF or JSON, or as the nearest CDL. */
  export?: string;
  /** The URL of a Redis server, through which `tristim worker` processes do the work. */
  queue?: string;
  /** Keeps separate farms on one server apart. The default is `'tristim'`. */
  queueName?: string;
  /** Hears of each file as it ends. Without it, a file that fails gives a warning. */
  onFile?: (file: GradedFile) => void;
}

export interface BakeFileOptions extends RecipeOptions, LutFileOptions, WriteOptions {}

/** One number for R, G and B together, or `[r, g, b]`. */
export type PerColor = number | readonly number[];
/** One number for R, G and B together, or `[r, g, b]`, or `[r, g, b, a]`. */
export type PerChannel = number | readonly number[];

/**
 * How a LUT is interpolated. `'best'` is tetrahedral for a 3D LUT. `'default'` and `'nearest'` are linear, as in
 * OpenColorIO 2.
 */
export type Interpolation = 'default' | 'nearest' | 'linear' | 'tetrahedral' | 'best';
/**
 * How a CDL clamps. `'asc'` clamps to 0–1 before the power and after saturation. `'noClamp'` never clamps, and negative
 * values skip the power.
 */
export type CdlStyle = 'asc' | 'noClamp';

export interface Directed {
  /** Whether to apply the transform or its inverse. The default is `'forward'`. */
  direction?: 'forward' | 'inverse';
}

/** Maps a range of values to 0–1, either linearly (`'uniform'`) or logarithmically (`'lg2'`). */
export interface AllocationTransform extends Directed {
  type: 'allocation';
  allocation: 'uniform' | 'lg2';
  /**
   * The range, as `[min, max]`. For `'lg2'` it is in stops, the default is −10 to 6, and an optional third number is a
   * linear offset.
   */
  vars?: readonly number[];
}

/** One of OpenColorIO's built-in transforms, such as `'ACEScct_to_ACES2065-1'`. */
export interface BuiltinTransform extends Directed {
  type: 'builtin';
  style: string;
}

/**
 * An ASC CDL, which applies slope, offset and power to each channel, then saturation around Rec.709 luma. With a
 * version 1 config, `style` is ignored and only negative values are clamped, as in OpenColorIO 1.
 */
export interface CdlTransform extends Directed {
  type: 'cdl';
  /** The factor that each channel is multiplied by, 0 or more. The default is 1. */
  slope?: PerColor;
  /** The amount that is added to each channel after the slope. The default is 0. */
  offset?: PerColor;
  /** The exponent that each channel is raised to, above 0. The default is 1. */
  power?: PerColor;
  /** The saturation, 0 or more. The default is 1, and 0 gives grey. */
  saturation?: number;
  /** Whether values are clamped to 0–1. The default is `'noClamp'`. */
  style?: CdlStyle;
  /** The correction's ID in a CDL file. */
  id?: string;
  description?: string;
  /** The clip's name in an EDL or an ALE. Like `id`, it does not affect the pixels. */
  clip?: string;
  /** The name of the reel or tape in an EDL or an ALE. */
  reel?: string;
}

/** A CDL with all ten of its numbers present. */
export interface Cdl extends CdlTransform {
  slope: number[];
  offset: number[];
  power: number[];
  saturation: number;
}

/** Converts between two colour spaces of the config. `src` and `dst` may each be a name, an alias or a role. */
export interface ColorSpaceTransform extends Directed {
  type: 'colorSpace';
  src: string;
  dst: string;
  /** Set this to false to convert even when one side is a data space. The default is true. */
  dataBypass?: boolean;
}

/**
 * Renders a colour space for a display, through a view. The optional stages run in the order of the fields here. Every
 * conversion is skipped if `src` is a data space, or if `channelView` shows alpha.
 */
export interface DisplayTransform extends Directed {
  type: 'display';
  src: string;
  /** The display's name. The default is the config's first display. */
  display?: string;
  /** The view's name. The default is the display's first view. */
  view?: string;
  /** A correction that is applied in the colour space of the `scene_linear` role. */
  linearCC?: Transform;
  /** A correction that is applied in the colour space of the `color_timing` role. */
  colorTimingCC?: Transform;
  /** Looks to use instead of the view's own. `''` means no looks. */
  looksOverride?: string;
  /** A transform that selects which channels to show, such as one from `matrices.view`. */
  channelView?: Transform;
  /** A correction that is applied last, to the display's code values. */
  displayCC?: Transform;
}

/** Raises each channel to a power, which is a plain gamma curve. */
export interface ExponentTransform extends Directed {
  type: 'exponent';
  /** The exponent, from 0.01 to 100. */
  value: PerChannel;
  /** What happens to negative values: they become 0, mirror the curve, or pass through. The default is `'clamp'`. */
  negativeStyle?: 'clamp' | 'mirror' | 'passThru';
}

/**
 * A power curve with a linear segment near black, which decodes to linear light. sRGB has gamma 2.4 and offset 0.055.
 */
export interface ExponentWithLinearTransform extends Directed {
  type: 'exponentWithLinear';
  /** The exponent, from 1 to 10. */
  gamma: PerChannel;
  /** The offset, from 0 to 0.9. */
  offset: PerChannel;
  /**
   * What happens to negative values. `'linear'` (the default) extends the linear segment, and `'mirror'` mirrors the
   * curve.
   */
  negativeStyle?: 'linear' | 'mirror';
}

/** Adjusts exposure, contrast and gamma, as a viewer's controls do. */
export interface ExposureContrastTransform extends Directed {
  type: 'exposureContrast';
  /** The encoding of the values. The default is `'linear'`. */
  style?: 'linear' | 'video' | 'log';
  /** The change in exposure, in stops. The default is 0. */
  exposure?: number;
  /** The contrast around `pivot`. The default is 1. */
  contrast?: number;
  /** A further power around `pivot`, which multiplies `contrast`. The default is 1. */
  gamma?: number;
  /** The linear value that contrast leaves unchanged. The default is 0.18. */
  pivot?: number;
  /** In the `'log'` style, the change in value for one stop. The default is 0.088. */
  logExposureStep?: number;
  /** In the `'log'` style, the value of 18% grey. The default is 0.435. */
  logMidGray?: number;
  /** `createShader` makes these values uniforms, so that changing them compiles nothing. Other functions ignore this. */
  dynamic?: readonly ('exposure' | 'contrast' | 'gamma')[];
}

/**
 * Runs `transform`, but extrapolates each 1D and 3D LUT outside its domain instead of clamping. It continues the slope
 * of the LUT's last sixteenth. Colours inside the domains get exactly the same result.
 */
export interface ExtrapolateTransform extends Directed {
  type: 'extrapolate';
  transform: TransformInput;
}

/** Applies a LUT or CDL file, in any format that `lutFormats()` lists. */
export interface FileTransform extends Directed {
  type: 'file';
  /**
   * The file's path, which may contain context variables. The config's search path is tried first, then the current
   * folder.
   */
  src: string;
  /** Which correction of a `.ccc` or `.cdl` to use, by its id or its index from 0. */
  cccId?: string | number;
  /** How a 3D LUT is interpolated. The default is linear (trilinear). */
  interpolation?: Interpolation;
  /** Whether a CDL file clamps to 0–1. The default is `'noClamp'`. */
  cdlStyle?: CdlStyle;
}

/** One of OpenColorIO's fixed functions, which are formulas with few or no parameters. */
export interface FixedFunctionTransform extends Directed {
  type: 'fixedFunction';
  /** The function's name as configs spell it, such as `'ACES_RedMod10'`, `'RGB_TO_HSV'` or `'XYZ_TO_xyY'`. */
  style: string;
  /** The function's parameters, if it has any. */
  params?: readonly number[];
}

/** The encoding that a grading transform's controls are designed for. The default is `'log'`. */
export type GradingStyle = 'log' | 'linear' | 'video';

/** One grading control, with a value for each channel and a master value for all three. */
export interface GradingControl {
  rgb?: PerColor;
  master?: number;
}

/**
 * A primary colour correction. The `'log'` style uses brightness, contrast and gamma. The `'linear'` style uses offset,
 * exposure and contrast. The `'video'` style uses lift, gamma, gain and offset.
 */
export interface GradingPrimaryTransform extends Directed {
  type: 'gradingPrimary';
  style?: GradingStyle;
  /** The brightness, in the `'log'` style. The default is 0. */
  brightness?: GradingControl;
  /** The contrast around `pivot`, in the `'log'` and `'linear'` styles. The default is 1. */
  contrast?: GradingControl;
  /** The gamma, in the `'log'` and `'video'` styles. The default is 1. */
  gamma?: GradingControl;
  /** The offset, in the `'linear'` and `'video'` styles. The default is 0. */
  offset?: GradingControl;
  /** The exposure in stops, in the `'linear'` style. The default is 0. */
  exposure?: GradingControl;
  /** The lift, in the `'video'` style. The default is 0. */
  lift?: GradingControl;
  /** The gain, in the `'video'` style. The default is 1. */
  gain?: GradingControl;
  /** The saturation. The default is 1. */
  saturation?: number;
  /** The pivot of `contrast`, as in OpenColorIO. The default is −0.2 in the `'log'` style and 0.18 in `'linear'`. */
  pivot?: number;
  /** The black point that gamma, lift and gain pivot on. The default is 0. */
  pivotBlack?: number;
  /** The white point that gamma, lift and gain pivot on. The default is 1. */
  pivotWhite?: number;
  /** The lowest value in the result. By default there is no limit. */
  clampBlack?: number;
  /** The highest value in the result. By default there is no limit. */
  clampWhite?: number;
}

export interface GradingCurve {
  /** The curve's control points as `[x, y]`, in increasing order of x. There must be from 2 to 64. */
  points: readonly (readonly number[])[];
  /** The slope at each point. By default the slopes are estimated. */
  slopes?: readonly number[];
}

/** Applies a spline curve to each channel, and a master curve to all three. */
export interface GradingRgbCurveTransform extends Directed {
  type: 'gradingRgbCurve';
  style?: GradingStyle;
  red?: GradingCurve;
  green?: GradingCurve;
  blue?: GradingCurve;
  master?: GradingCurve;
  /**
   * In the `'linear'` style, applies the curves to the values themselves and not to their logarithms. The default is
   * false.
   */
  bypassLinToLog?: boolean;
}

export interface GradingZone extends GradingControl {
  /** Where the zone starts. For `midtones` this is the zone's centre. */
  start?: number;
  /** The zone's width. For `shadows` and `highlights` this is the pivot. */
  width?: number;
}

/** Adjusts five tonal zones separately, from blacks to whites. */
export interface GradingToneTransform extends Directed {
  type: 'gradingTone';
  style?: GradingStyle;
  blacks?: GradingZone;
  shadows?: GradingZone;
  midtones?: GradingZone;
  highlights?: GradingZone;
  whites?: GradingZone;
  /** The strength of an S-shaped contrast curve. The default is 1, which changes nothing. */
  sContrast?: number;
}

/** Applies several transforms in order. Its inverse applies their inverses from last to first. */
export interface GroupTransform extends Directed {
  type: 'group';
  transforms: readonly Transform[];
}

/** Takes the logarithm of each channel. */
export interface LogTransform extends Directed {
  type: 'log';
  /** The logarithm's base. The default is 2. */
  base?: number;
}

/**
 * A log curve that computes `logSideSlope · log(linSideSlope · x + linSideOffset) + logSideOffset`.
 * By default the base is 2, the slopes are 1 and the offsets are 0.
 */
export interface LogAffineTransform extends Directed {
  type: 'logAffine';
  base?: number;
  logSideSlope?: PerColor;
  logSideOffset?: PerColor;
  linSideSlope?: PerColor;
  linSideOffset?: PerColor;
}

/** A camera log curve. It is a {@link LogAffineTransform} that becomes a straight line below `linSideBreak`. */
export interface LogCameraTransform extends Omit<LogAffineTransform, 'type'> {
  type: 'logCamera';
  linSideBreak: PerColor;
  /** The slope of the straight part. The default is the curve's slope at the break. */
  linearSlope?: PerColor;
}

/** Applies looks from the config, converting from `src` before them and to `dst` after them. */
export interface LookTransform extends Directed {
  type: 'look';
  src: string;
  dst: string;
  /**
   * The looks' names, separated by commas. A `-` before a name inverts that look. `a|b` uses `b` if a file of `a` is
   * missing.
   */
  looks: string;
}

/** A 1D LUT whose table is in memory. */
export interface Lut1dTransform extends Directed {
  type: 'lut1d';
  /** The table, with 2 to 1,048,576 entries evenly spaced over 0–1. Use a plain array if you will save it as JSON. */
  values: readonly number[] | Float32Array;
  /** The number of values in each entry: 3 for R, G and B (the default), or 1 for a curve that they share. */
  channels?: 1 | 3;
  /** True if the table has 65,536 entries, one for each bit pattern of a half float. The default is false. */
  halfDomain?: boolean;
  /** `'dw3'` restores each pixel's hue after the LUT. The default is `'none'`. */
  hueAdjust?: 'none' | 'dw3';
  /** The bit depth of the file that the values came from. OpenColorIO uses it when it resamples the inverse. */
  fileDepth?: '8ui' | '10ui' | '12ui' | '16ui' | '16f' | '32f';
  interpolation?: Exclude<Interpolation, 'tetrahedral'>;
}

/** A 3D LUT whose table is in memory. */
export interface Lut3dTransform extends Directed {
  type: 'lut3d';
  /**
   * R, G and B for each grid point, with blue changing fastest, as in CLF. Use a plain array if you will save it as
   * JSON.
   */
  values: readonly number[] | Float32Array;
  /** The number of grid points along each side, from 2 to 129. By default it follows from the length of `values`. */
  size?: number;
  /** How the LUT is interpolated. The default is linear (trilinear). */
  interpolation?: Interpolation;
}

/** Multiplies each colour by a matrix, then adds an offset. */
export interface MatrixTransform extends Directed {
  type: 'matrix';
  /** The matrix in row-major order: 16 numbers for RGBA, or 9 for RGB. The default is the identity. */
  matrix?: readonly number[];
  /** The amount that is added to each channel after the matrix. The default is 0. */
  offset?: PerChannel;
}

/**
 * Applies a transform at partial strength: `x + amount · (transform(x) − x)`. It has an inverse only if `amount` is 0
 * or 1.
 */
export interface MixTransform extends Directed {
  type: 'mix';
  transform: TransformInput;
  /** The strength, from 0 to 1. */
  amount: number;
}

/**
 * Maps one range of values onto another, and clamps unless `style` is `'noClamp'`. Give all four limits, or only the
 * two minimums, or only the two maximums.
 */
export interface RangeTransform extends Directed {
  type: 'range';
  minIn?: number;
  maxIn?: number;
  minOut?: number;
  maxOut?: number;
  style?: 'clamp' | 'noClamp';
}

/**
 * Tone-maps HDR for a dimmer display, using the EETF of ITU-R BT.2390. Its input and output are linear light in the
 * target's primaries, where 1 is 203 nits. Midtones and hues are kept, highlights roll off, and out-of-gamut colours
 * are desaturated to the gamut's edge. It has no inverse.
 */
export interface ToneMapTransform extends Directed {
  type: 'toneMap';
  /**
   * The source's peak luminance, from 1 to 10,000 nits. The default is 1000. Nothing rolls off unless it is above
   * `targetPeak`.
   */
  peak?: number;
  /** The target's peak luminance, from 48 to 10,000 nits. The default is 203, which keeps the result within 0–1. */
  targetPeak?: number;
}

/**
 * A Truelight transform. It can be stored but not run, since that needs FilmLight's closed SDK. Export a `.cub` file
 * from Truelight and use that instead.
 */
export interface TruelightTransform extends Directed {
  type: 'truelight';
  configRoot?: string;
  profile?: string;
  camera?: string;
  inputDisplay?: string;
  recorder?: string;
  print?: string;
  lamp?: string;
  outputCamera?: string;
  display?: string;
  cubeInput?: string;
}

/** A colour operation, described as a plain object. It can be applied, saved as JSON, queued, inverted and exported. */
export type Transform =
  | AllocationTransform
  | BuiltinTransform
  | CdlTransform
  | ColorSpaceTransform
  | DisplayTransform
  | ExponentTransform
  | ExponentWithLinearTransform
  | ExposureContrastTransform
  | ExtrapolateTransform
  | FileTransform
  | FixedFunctionTransform
  | GradingPrimaryTransform
  | GradingRgbCurveTransform
  | GradingToneTransform
  | GroupTransform
  | LogTransform
  | LogAffineTransform
  | LogCameraTransform
  | LookTransform
  | Lut1dTransform
  | Lut3dTransform
  | MatrixTransform
  | MixTransform
  | RangeTransform
  | ToneMapTransform
  | TruelightTransform;

/** A transform, or several to run in order. */
export type TransformInput = Transform | readonly Transform[];

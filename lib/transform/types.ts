/** One number for R, G and B alike, or one each. */
export type PerColor = number | readonly number[];
/** As {@link PerColor}, and a fourth number goes to alpha. */
export type PerChannel = number | readonly number[];

/** `'best'` is tetrahedral in 3D. `'default'` and `'nearest'` are linear, as in OpenColorIO 2. */
export type Interpolation = 'default' | 'nearest' | 'linear' | 'tetrahedral' | 'best';
/** `'asc'` clamps to 0–1 before the power and after saturation. With `'noClamp'`, negatives skip the power. */
export type CdlStyle = 'asc' | 'noClamp';

export interface Directed {
  direction?: 'forward' | 'inverse';
}

/** Squeezes a range into 0–1. */
export interface AllocationTransform extends Directed {
  type: 'allocation';
  allocation: 'uniform' | 'lg2';
  /** The minimum and maximum (stops for `lg2`, by default −10 and 6), and for `lg2` an optional linear offset. */
  vars?: readonly number[];
}

/** One of OpenColorIO's built-in transforms, such as `'ACEScct_to_ACES2065-1'`. */
export interface BuiltinTransform extends Directed {
  type: 'builtin';
  style: string;
}

/**
 * An ASC CDL: slope, offset and power for each channel, then saturation about Rec.709 luma. Under a version 1 config
 * `style` is ignored, and only negatives are clamped, as in OpenColorIO 1.
 */
export interface CdlTransform extends Directed {
  type: 'cdl';
  /** 0 or more. */
  slope?: PerColor;
  offset?: PerColor;
  /** Above 0. */
  power?: PerColor;
  /** 0 or more. */
  saturation?: number;
  /** The default is `'noClamp'`. */
  style?: CdlStyle;
  id?: string;
  description?: string;
  /** The clip's name in an EDL or an ALE. Like `id`, it changes no pixel. */
  clip?: string;
  /** The reel or tape in an EDL or an ALE. */
  reel?: string;
}

/** A CDL with all ten of its numbers spelt out. */
export interface Cdl extends CdlTransform {
  slope: number[];
  offset: number[];
  power: number[];
  saturation: number;
}

/** Between two of the config's colour spaces, named by name, alias or role. */
export interface ColorSpaceTransform extends Directed {
  type: 'colorSpace';
  src: string;
  dst: string;
  /** `false` converts even when one side is a data space. */
  dataBypass?: boolean;
}

/**
 * From a colour space to a display, through a view. The stages run in the order of the fields here. A data space, or a
 * `channelView` that shows alpha, skips every conversion.
 */
export interface DisplayTransform extends Directed {
  type: 'display';
  src: string;
  /** By default the config's first. */
  display?: string;
  /** By default the display's first. */
  view?: string;
  /** Applied in the `scene_linear` role. */
  linearCC?: Transform;
  /** Applied in the `color_timing` role. */
  colorTimingCC?: Transform;
  /** Looks to use instead of the view's; `''` means none. */
  looksOverride?: string;
  /** A swizzle, as `matrices.view` makes. */
  channelView?: Transform;
  /** Applied to the display's code values. */
  displayCC?: Transform;
}

export interface ExponentTransform extends Directed {
  type: 'exponent';
  /** From 0.01 to 100. */
  value: PerChannel;
  /** The default is `'clamp'`. */
  negativeStyle?: 'clamp' | 'mirror' | 'passThru';
}

/** A power curve with a straight toe, from encoded to linear. sRGB is gamma 2.4 with offset 0.055. */
export interface ExponentWithLinearTransform extends Directed {
  type: 'exponentWithLinear';
  /** From 1 to 10. */
  gamma: PerChannel;
  /** From 0 to 0.9. */
  offset: PerChannel;
  /** The default, `'linear'`, extends the toe. */
  negativeStyle?: 'linear' | 'mirror';
}

export interface ExposureContrastTransform extends Directed {
  type: 'exposureContrast';
  /** The encoding of the values; by default `'linear'`. */
  style?: 'linear' | 'video' | 'log';
  /** In stops. */
  exposure?: number;
  contrast?: number;
  gamma?: number;
  /** The linear value that contrast leaves alone; by default 0.18. */
  pivot?: number;
  logExposureStep?: number;
  logMidGray?: number;
  /** `createShader` makes these values uniforms, so that changing them compiles nothing. Other functions ignore this. */
  dynamic?: readonly ('exposure' | 'contrast' | 'gamma')[];
}

/**
 * Its transform, but with each 1D and 3D LUT continued outside its domain, along the slope of the last sixteenth, where it
 * would otherwise clamp. Colours inside the domains get exactly the same result.
 */
export interface ExtrapolateTransform extends Directed {
  type: 'extrapolate';
  transform: TransformInput;
}

/** A LUT or CDL file in any format of `lutFormats()`. */
export interface FileTransform extends Directed {
  type: 'file';
  /** Looked for on the config's search path, then in the current folder. It may hold context variables. */
  src: string;
  /** Which correction of a `.ccc` or `.cdl`: its id, or else its index from 0. */
  cccId?: string | number;
  interpolation?: Interpolation;
  cdlStyle?: CdlStyle;
}

export interface FixedFunctionTransform extends Directed {
  type: 'fixedFunction';
  /** As configs spell it, such as `'ACES_RedMod10'`, `'RGB_TO_HSV'` or `'XYZ_TO_xyY'`. */
  style: string;
  params?: readonly number[];
}

/** The encoding that a grade's controls are tuned for; by default `'log'`. */
export type GradingStyle = 'log' | 'linear' | 'video';

export interface GradingControl {
  rgb?: PerColor;
  master?: number;
}

/** Log grades use brightness, contrast and gamma; linear ones offset, exposure and contrast; video ones lift, gamma, gain and offset. */
export interface GradingPrimaryTransform extends Directed {
  type: 'gradingPrimary';
  style?: GradingStyle;
  brightness?: GradingControl;
  contrast?: GradingControl;
  gamma?: GradingControl;
  offset?: GradingControl;
  exposure?: GradingControl;
  lift?: GradingControl;
  gain?: GradingControl;
  saturation?: number;
  pivot?: number;
  pivotBlack?: number;
  pivotWhite?: number;
  clampBlack?: number;
  clampWhite?: number;
}

export interface GradingCurve {
  /** Two or more `[x, y]`, with x rising. */
  points: readonly (readonly number[])[];
  /** One for each point; estimated when absent. */
  slopes?: readonly number[];
}

export interface GradingRgbCurveTransform extends Directed {
  type: 'gradingRgbCurve';
  style?: GradingStyle;
  red?: GradingCurve;
  green?: GradingCurve;
  blue?: GradingCurve;
  master?: GradingCurve;
  /** In the linear style, apply the curves to the values themselves and not to their logarithms. */
  bypassLinToLog?: boolean;
}

export interface GradingZone extends GradingControl {
  /** The centre, for midtones. */
  start?: number;
  /** The pivot, for shadows and highlights. */
  width?: number;
}

export interface GradingToneTransform extends Directed {
  type: 'gradingTone';
  style?: GradingStyle;
  blacks?: GradingZone;
  shadows?: GradingZone;
  midtones?: GradingZone;
  highlights?: GradingZone;
  whites?: GradingZone;
  sContrast?: number;
}

/** Its transforms in order; inverted, their inverses from last to first. */
export interface GroupTransform extends Directed {
  type: 'group';
  transforms: readonly Transform[];
}

export interface LogTransform extends Directed {
  type: 'log';
  /** By default 2. */
  base?: number;
}

/** `logSideSlope · log(linSideSlope · x + linSideOffset) + logSideOffset`. */
export interface LogAffineTransform extends Directed {
  type: 'logAffine';
  base?: number;
  logSideSlope?: PerColor;
  logSideOffset?: PerColor;
  linSideSlope?: PerColor;
  linSideOffset?: PerColor;
}

/** A {@link LogAffineTransform} that is straight below `linSideBreak`. */
export interface LogCameraTransform extends Omit<LogAffineTransform, 'type'> {
  type: 'logCamera';
  linSideBreak: PerColor;
  /** By default the curve's slope at the break. */
  linearSlope?: PerColor;
}

export interface LookTransform extends Directed {
  type: 'look';
  src: string;
  dst: string;
  /** Names between commas, with `-` before one to invert it. `a|b` uses `b` when a file of `a` is missing. */
  looks: string;
}

export interface Lut1dTransform extends Directed {
  type: 'lut1d';
  /** From 2 to 1,048,576 entries, evenly spaced over 0–1. Only a plain array survives JSON. */
  values: readonly number[] | Float32Array;
  /** Values in an entry: R, G and B (the default), or one for all three. */
  channels?: 1 | 3;
  /** There are 65,536 entries, one for each bit pattern of a half float. */
  halfDomain?: boolean;
  /** `'dw3'` restores each pixel's hue afterwards. */
  hueAdjust?: 'none' | 'dw3';
  /** The depth of the values in the file that they came from. OpenColorIO resamples an inverse to suit it. */
  fileDepth?: '8ui' | '10ui' | '12ui' | '16ui' | '16f' | '32f';
  interpolation?: Exclude<Interpolation, 'tetrahedral'>;
}

export interface Lut3dTransform extends Directed {
  type: 'lut3d';
  /** R, G and B for each node, with blue changing fastest, as in CLF. Only a plain array survives JSON. */
  values: readonly number[] | Float32Array;
  /** Nodes a side, from 2 to 129; by default what `values` implies. */
  size?: number;
  interpolation?: Interpolation;
}

export interface MatrixTransform extends Directed {
  type: 'matrix';
  /** Row-major: 16 numbers for RGBA, or 9 for RGB. */
  matrix?: readonly number[];
  offset?: PerChannel;
}

/** Part of a transform's effect: `x + amount · (transform(x) − x)`. It has an inverse only if `amount` is 0 or 1. */
export interface MixTransform extends Directed {
  type: 'mix';
  transform: TransformInput;
  /** From 0 to 1. */
  amount: number;
}

/** Maps one range onto another, and clamps. Give both ends, or only the minimums or the maximums. */
export interface RangeTransform extends Directed {
  type: 'range';
  minIn?: number;
  maxIn?: number;
  minOut?: number;
  maxOut?: number;
  style?: 'clamp' | 'noClamp';
}

/**
 * Fits HDR to a dimmer display, by the EETF of ITU-R BT.2390. It takes and gives linear light in the target's primaries, where
 * 1 is 203 nits. Midtones and hues stay, highlights roll off, and colours outside the gamut are desaturated to its edge. It has
 * no inverse.
 */
export interface ToneMapTransform extends Directed {
  type: 'toneMap';
  /** The source's peak in nits, from 1 to 10,000; by default 1000. If it is not above `targetPeak`, nothing rolls off. */
  peak?: number;
  /** The target's peak in nits, from 48 to 10,000. With the default, 203, the result lies within 0–1. */
  targetPeak?: number;
}

/** Kept as data only: running it needs FilmLight's closed SDK. Export a `.cub` from Truelight and use that. */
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

/** Plain data that names OpenColorIO operations. It can be stored, queued, inverted and exported. */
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

import type { NativePlanes } from '../../typings/video';

/** The matrix that converts a video's Y′CbCr values to R′G′B′. */
export type VideoMatrix = 'bt601' | 'bt709' | 'bt2020' | 'smpte240m' | 'fcc' | 'rgb';
/**
 * The range of a video's values. In 8 bits, limited range has black at 16 and white at 235, and full range uses 0 to
 * 255.
 */
export type VideoRange = 'limited' | 'full';
export type Sampling = '420' | '422' | '444' | 'gray';

/** Raw frames as they cross the pipe to or from ffmpeg: one plane after another, in 8 or 16 bits a sample. */
export interface PlaneFormat {
  width: number;
  height: number;
  sampling: Sampling;
  bits: number;
  matrix: VideoMatrix;
  range: VideoRange;
  /** Where a chroma sample lies between its two luma samples, across and down: 0 on the first, 1 on the second. */
  siting: readonly [number, number];
  /** True if even and odd rows are separate fields. In 4:2:0 that includes the chroma rows. */
  interlaced?: boolean;
  /** True if a last plane holds straight alpha. */
  hasAlpha?: boolean;
  /** Pixels go through this transform whenever they are read. */
  program?: NativePlanes['program'];
}

/** The weights of red and blue in luma, from ITU-T H.273, and ffmpeg's name for the tag. */
export const MATRICES: Readonly<Record<VideoMatrix, { weights: number[]; tag: string }>> = {
  bt601: { weights: [0.299, 0.114], tag: 'smpte170m' },
  bt709: { weights: [0.2126, 0.0722], tag: 'bt709' },
  bt2020: { weights: [0.2627, 0.0593], tag: 'bt2020nc' },
  smpte240m: { weights: [0.212, 0.087], tag: 'smpte240m' },
  fcc: { weights: [0.3, 0.11], tag: 'fcc' },
  rgb: { weights: [], tag: 'gbr' },
};

/** This many spare samples follow the last plane, so that kernels can load whole vectors. */
const SLACK = 64;

export function pixelFormatOf(format: Pick<PlaneFormat, 'sampling' | 'bits' | 'matrix' | 'hasAlpha'>): string {
  const { sampling, bits, matrix } = format;
  const alpha = format.hasAlpha ? 'a' : '';
  let family = matrix === 'rgb' ? `gbr${alpha}p` : `yuv${alpha}${sampling}p`;
  if (sampling === 'gray') family = 'gray';
  return bits === 8 ? family : `${family}${bits}le`;
}

function colorModelOf({ sampling, matrix }: PlaneFormat): NativePlanes['model'] {
  if (sampling === 'gray') return 'gray';
  return matrix === 'rgb' ? 'gbr' : 'ycbcr';
}

export function allocatePlanes(format: PlaneFormat): NativePlanes {
  const {
    width,
    height,
    sampling,
    bits,
    matrix,
    range,
    siting,
    interlaced = false,
    hasAlpha = false,
    program,
  } = format;
  const halfWidth = sampling === '420' || sampling === '422';
  const halfHeight = sampling === '420';
  const chroma = Math.ceil(width / (halfWidth ? 2 : 1)) * Math.ceil(height / (halfHeight ? 2 : 1));
  const length = width * height * (hasAlpha ? 2 : 1) + (sampling === 'gray' ? 0 : 2 * chroma);
  return {
    data: bits === 8 ? new Uint8Array(length + SLACK) : new Uint16Array(length + SLACK),
    length,
    width,
    height,
    bits,
    model: colorModelOf(format),
    halfWidth,
    halfHeight,
    // Below three rows, the second field has no chroma of its own.
    fieldChroma: interlaced && halfHeight && height > 2,
    limited: range === 'limited',
    hasAlpha,
    program,
    weights: MATRICES[matrix === 'rgb' ? 'bt709' : matrix].weights,
    siting: [...siting],
  };
}

export function bytesOf({ data, length }: NativePlanes): Uint8Array {
  return new Uint8Array(data.buffer, data.byteOffset, length * data.BYTES_PER_ELEMENT);
}

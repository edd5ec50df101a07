import type { Channels, Depth, ImageInput, OutputOptions } from '../../lib';

export interface ContractCase {
  /** The exported function's name, then any words that tell its cases apart. */
  name: string;
  call: (image: ImageInput, options: OutputOptions) => Promise<unknown>;
  /** It resolves to an image, and so takes `out` and `depth`. */
  returnsImage?: boolean;
  /** The result keeps the input's alpha as its last channel. */
  keepsAlpha?: boolean;
  /** The result's default depth, where that is not the input's. */
  depth?: Depth;
  /** The channel counts that have a meaning; others must be refused with ERR_IMAGE_CHANNELS. Default: all. */
  channels?: Channels[];
  /** Sizes that have a meaning; others must be refused with a coded error. Default: all. */
  acceptsSize?: (width: number, height: number) => boolean;
}

/** Each file in subjects/ exports one of these by default. Between them they must name every exported function. */
export interface Subject {
  cases: ContractCase[];
  /** Exported functions that take no image. */
  others: string[];
}

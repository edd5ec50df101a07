// Frames are reused because the garbage collector lets dozens of dead ones pile up, which raises a long run's peak
// memory.
import { createImage, depthOf, type Image, type ImageShape } from './image';

/** Hands the same few images out in turn. */
export class ImageRing {
  readonly #images: (Image | undefined)[] = [];
  #turns = 0;

  /** @param size - How many images may be in use at once. */
  constructor(private readonly size: number) {}

  /** Returns the next image, which still holds whatever was last written to it. */
  next(shape: ImageShape): Image {
    const slot = this.#turns++ % this.size;
    const old = this.#images[slot];
    const fits =
      old?.width === shape.width &&
      old.height === shape.height &&
      old.channels === shape.channels &&
      depthOf(old) === shape.depth;
    return fits ? old : (this.#images[slot] = createImage(shape));
  }
}

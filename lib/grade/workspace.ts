import { ImageRing } from '../core/image-ring';

/**
 * Reusable memory for one file at a time. The frames of a sequence are the same size, so each reuses the last one's
 * buffers.
 */
export class Workspace {
  readonly decoded = new ImageRing(1);
  readonly resized = new ImageRing(1);
  readonly graded = new ImageRing(1);
}

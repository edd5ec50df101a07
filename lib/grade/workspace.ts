import { ImageRing } from '../core/image-ring';

/** The memory for one file at a time. The frames of a sequence are alike, so each takes over the last one's. */
export class Workspace {
  readonly decoded = new ImageRing(1);
  readonly resized = new ImageRing(1);
  readonly graded = new ImageRing(1);
}

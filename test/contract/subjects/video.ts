import { interpolateFrames } from '../../../lib';
import type { Subject } from '../subject';

export default {
  cases: [
    {
      name: 'interpolateFrames',
      call: (image, options) => interpolateFrames(image, image, options),
      returnsImage: true,
    },
  ],
  // The first two take images among files and videos, and are tested in test/video: each call starts ffmpeg.
  others: [
    'encodeVideo',
    'fitVideoMatch',
    'probeVideo',
    'findVideoLetterbox',
    'findShots',
    'readFrames',
    'transformVideo',
    'extractFrames',
    'combineVideos',
    'gridVideos',
    'interpolateVideo',
  ],
} satisfies Subject;

import { convertImage } from '../../../lib';
import type { Subject } from '../subject';

export default {
  cases: [{ name: 'convertImage', call: convertImage, returnsImage: true, keepsAlpha: true }],
  others: ['runtimeInfo', 'setThreads'],
} satisfies Subject;

import { convertImage } from '../../../lib';
import type { Subject } from '../subject';

export default {
  cases: [{ name: 'convertImage', call: convertImage, returnsImage: true, keepsAlpha: true }],
  others: ['isTristimError', 'runtimeInfo', 'setThreads'],
} satisfies Subject;

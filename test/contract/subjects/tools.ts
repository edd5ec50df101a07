import { analyzeImage, extractTheme, measurePalette } from '../../../lib';
import type { Subject } from '../subject';

export default {
  cases: [
    { name: 'analyzeImage', call: analyzeImage },
    { name: 'extractTheme', call: extractTheme },
    { name: 'measurePalette', call: measurePalette },
  ],
  others: [
    'animateFiles',
    'checkInstallation',
    'compareFiles',
    'describeFiles',
    'exportBarcode',
    'measureChart',
    'paletteToCss',
    'segmentFile',
  ],
} satisfies Subject;

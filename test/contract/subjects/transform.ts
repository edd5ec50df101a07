import { applyTransform, createProcessor, type Transform } from '../../../lib';
import type { Subject } from '../subject';

const view: Transform = { type: 'display', src: 'sRGB', view: 'ACES 1.0 SDR' };
const curves: Transform = { type: 'lut1d', values: [0, 0.1, 0.4, 1], channels: 1 };
const cube: Transform = {
  type: 'lut3d',
  values: Array.from({ length: 81 }, (_, i) => (i * 0.37) % 1),
  interpolation: 'best',
};
const withoutKernel: Transform = { type: 'gradingTone', midtones: { master: 1.3 } };

export default {
  cases: [
    ...Object.entries({ view, curves, cube, withoutKernel }).map(([name, transform]) => ({
      name: `applyTransform (${name})`,
      call: (image, options) => applyTransform(image, transform, options),
      returnsImage: true,
      keepsAlpha: true,
    })),
    {
      name: 'createProcessor (apply)',
      call: async (image, options) =>
        (await createProcessor({ type: 'cdl', slope: 1.1, power: 1.2, saturation: 0.8 })).apply(image, options),
      returnsImage: true,
      keepsAlpha: true,
    },
  ],
  others: [
    'bakeHaldClut',
    'bakeTransform',
    'chooseCdl',
    'clearCaches',
    'createShader',
    'exportTransform',
    'formatCdl',
    'invert',
    'loadConfig',
    'lutFormats',
    'parseCdl',
    'parseCdlCollection',
    'parseConfig',
    'parseLut',
    'readCdl',
    'readCdlCollection',
    'validateConfig',
  ],
} satisfies Subject;

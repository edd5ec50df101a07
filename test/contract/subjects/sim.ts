import type { ImageInput } from '../../../lib';
import * as sim from '../../../lib/sim';
import { collect } from '../../sim/support';
import type { Subject } from '../subject';

const picture = { returnsImage: true, depth: 'uint8' } as const;
const twice = (image: ImageInput) => [image, image];

export default {
  cases: [
    { name: 'mosaic', call: sim.mosaic, returnsImage: true, channels: [3, 4] },
    {
      name: 'demosaic',
      call: (image, options) => sim.demosaic(image, { ...options, method: 'mhc04' }),
      returnsImage: true,
      channels: [1],
      acceptsSize: (width, height) => width > 1 && height > 1,
    },
    { name: 'colorizeDepth', call: sim.colorizeDepth, ...picture },
    { name: 'colorizeFlow', call: sim.colorizeFlow, ...picture },
    { name: 'colorizeNormals', call: sim.colorizeNormals, ...picture, channels: [3, 4] },
    { name: 'colorizeSegmentation', call: sim.colorizeSegmentation, ...picture },
    { name: 'tonemap', call: sim.tonemap, ...picture },
    { name: 'emulateSpad', call: (image, options) => collect(sim.emulateSpad(twice(image), options)) },
    {
      name: 'emulateSpad with many bitplanes',
      call: (image, options) => collect(sim.emulateSpad([image], { ...options, bitplanes: 300 })),
    },
    { name: 'emulateRgb', call: (image, options) => collect(sim.emulateRgb(twice(image), options)) },
    {
      name: 'emulateRgb with a mosaic and filters',
      call: (image, options) =>
        collect(sim.emulateRgb([image], { ...options, mosaic: true, denoiseSigma: 1, sharpenWeight: 1 })),
      acceptsSize: (width, height) => width > 1 && height > 1,
    },
    {
      name: 'emulateEvents',
      call: (image, options) => collect(sim.emulateEvents(twice(image), { ...options, fps: 10, leakRateHz: 20 })),
    },
  ],
  others: [
    ...['openDataset', 'convertDataset', 'mergeDatasets', 'toPointCloud', 'interpolateDataset', 'colorizeDataset'],
    ...['animateDataset', 'emulateImu', 'exportNerfstudio', 'formatImuCsv', 'readEvents', 'renderAnimation'],
  ],
} satisfies Subject;

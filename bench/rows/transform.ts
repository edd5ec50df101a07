import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  clearCaches,
  convertImage,
  createProcessor,
  type Depth,
  type Image,
  runtimeInfo,
  type Transform,
} from 'tristim';

import {
  agreeWithin,
  type Measurement,
  medianTime,
  type PeerResult,
  type PeerTime,
  pythonPeer,
  type Row,
  scratch,
} from '../harness';
import { CONFIG, lookCube, render, VIEW } from '../looks';
import { photograph, SIZES } from '../pictures';

const CDL = { slope: [1.2, 0.95, 0.8], offset: [0.02, -0.03, 0.05], power: [1.1, 0.9, 1.3], saturation: 0.85 };

/** Float rows write into `out`; 8-bit rows allocate their result, as most callers do. */
async function measure(
  image: Image,
  transform: Transform,
  peer: PeerResult,
  target: number | undefined,
  firstFrame: boolean = false,
): Promise<Measurement> {
  const isFloat = image.data instanceof Float32Array;
  const out = isFloat ? await convertImage(image) : undefined;
  let processor = await createProcessor(transform, { config: CONFIG });
  const ours = (): Promise<Image> => processor.apply(image, { out });
  const reset = async (): Promise<void> => {
    clearCaches();
    processor = await createProcessor(transform, { config: CONFIG });
  };
  const agreement = agreeWithin((await ours()).data, peer.values, isFloat ? 1e-4 : 1);
  return {
    ours,
    reset: firstFrame ? reset : undefined,
    peers: [{ name: 'OpenColorIO', ms: peer.ms, target }],
    agreement,
    touches: [image],
  };
}

/** The filter's own share of a run: frames are looped in memory, in the layout that it works in, and a run without it is subtracted. */
async function ffmpegLut(image: Image, target: number): Promise<PeerTime> {
  const frames = 8;
  const isFloat = image.data instanceof Float32Array;
  writeFileSync(join(scratch, 'frame.rgb'), (await convertImage(image, { depth: 'uint8' })).data);
  const input = [
    '-v',
    'error',
    '-f',
    'rawvideo',
    '-pix_fmt',
    'rgb24',
    '-s',
    `${image.width}x${image.height}`,
    '-i',
    'frame.rgb',
  ];
  const timeOf = (filter: string): Promise<number> =>
    medianTime(() => {
      const graph = `format=${isFloat ? 'gbrpf32le' : 'rgb24'},loop=${frames - 1}:1,${filter}`;
      const { status, stderr } = spawnSync('ffmpeg', [...input, '-vf', graph, '-f', 'null', '-'], { cwd: scratch });
      if (status !== 0) throw new Error(stderr.toString());
    });
  return {
    name: 'ffmpeg `lut3d`',
    ms: ((await timeOf('lut3d=look.cube')) - (await timeOf('lut3d=look.cube:enable=0'))) / frames,
    target,
  };
}

async function measureLut(image: Image, target?: number, firstFrame: boolean = true): Promise<Measurement> {
  const path = await lookCube();
  const peer = pythonPeer('opencolorio', 'lut', { image, path });
  return measure(image, { type: 'file', src: path, interpolation: 'tetrahedral' }, peer, target, firstFrame);
}

async function lutRow(
  depth: Depth,
  target: number,
  ffmpegTarget: number,
  firstFrame: boolean = false,
): Promise<Measurement> {
  const image = await photograph('usual', SIZES['4K'], depth);
  const measurement = await measureLut(image, target, firstFrame);
  return { ...measurement, peers: [...measurement.peers, await ffmpegLut(image, ffmpegTarget)] };
}

async function viewRow(image: Image, src: string, target: number, firstFrame: boolean = false): Promise<Measurement> {
  const peer = pythonPeer('opencolorio', 'view', { image, config: CONFIG, ...VIEW, src });
  return measure(image, { type: 'display', ...VIEW, src }, peer, target, firstFrame);
}

/** The command that starts a Python with OpenColorIO 2.5, which stable Debian lacks. */
const NEWEST_OCIO_PYTHON = process.env.TRISTIM_BENCH_OCIO_PYTHON;

async function aces2Row(): Promise<Measurement> {
  const image = await convertImage(await render(), { channels: 4 });
  const out = await convertImage(image);
  const theirs = {
    config: 'ocio://cg-config-v4.0.0_aces-v2.0_ocio-v2.5',
    src: 'ACEScg',
    display: 'sRGB - Display',
    view: 'ACES 2.0 - SDR 100 nits (Rec.709)',
  };
  const { threads } = runtimeInfo();
  const peer = pythonPeer('opencolorio', 'view_in_bands', { image, ...theirs, threads }, NEWEST_OCIO_PYTHON);
  const processor = await createProcessor({ type: 'display', ...VIEW, view: 'ACES 2.0 SDR' }, { config: CONFIG });
  const ours = (): Promise<Image> => processor.apply(image, { out });
  return {
    ours,
    peers: [{ name: `OpenColorIO 2.5, ${threads} threads`, ms: peer.ms, target: 20 }],
    // One 10-bit code value.
    agreement: agreeWithin((await ours()).data, peer.values, 1 / 1023),
    touches: [image],
  };
}

export const transformRows: Row[] = [
  { name: '33³ LUT, 4K float', prepare: () => lutRow('float32', 12, 1.5) },
  { name: '33³ LUT, 4K 8-bit, first frame', prepare: () => lutRow('uint8', 15, 6, true) },
  { name: '33³ LUT, 4K 8-bit, later frames', prepare: () => lutRow('uint8', 15, 6) },
  {
    name: '33³ LUT, hard photograph, first frame',
    prepare: async () => measureLut(await photograph('hard', SIZES['4K'])),
  },
  {
    name: '33³ LUT, RGBA, first frame',
    prepare: async () => measureLut(await convertImage(await photograph('usual', SIZES['4K']), { channels: 4 })),
  },
  {
    name: '33³ LUT, 16-bit',
    prepare: async () => measureLut(await photograph('usual', SIZES['4K'], 'uint16'), undefined, false),
  },
  {
    name: '33³ LUT, 256×256 thumbnail',
    prepare: async () => measureLut(await photograph('usual', [256, 256]), undefined, false),
  },
  {
    name: 'CDL, 4K float',
    async prepare() {
      const image = await photograph('usual', SIZES['4K'], 'float32');
      return measure(image, { type: 'cdl', ...CDL }, pythonPeer('opencolorio', 'cdl', { image, ...CDL }), 12);
    },
  },
  { name: 'ACES 1.0 SDR view, 4K float', prepare: async () => viewRow(await render(), 'ACEScg', 8) },
  ...(NEWEST_OCIO_PYTHON ? [{ name: 'ACES 2.0 SDR view, 4K float RGBA', prepare: aces2Row }] : []),
  {
    name: 'ACES 1.0 SDR view, 4K 8-bit, first frame',
    prepare: async () => viewRow(await photograph('usual', SIZES['4K']), 'sRGB', 8, true),
  },
  {
    name: 'ACES 1.0 SDR view, 4K 8-bit, later frames',
    prepare: async () => viewRow(await photograph('usual', SIZES['4K']), 'sRGB', 25),
  },
  {
    name: 'ACES 1.0 SDR view, hard photograph, first frame',
    prepare: async () => viewRow(await photograph('hard', SIZES['4K']), 'sRGB', 8, true),
  },
];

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

import { agreeWithin, type Measurement, medianTime, type PeerTime, pythonPeer, type Row, scratch } from '../harness';
import { CONFIG, lookCube, render, VIEW } from '../looks';
import { pan, photograph, SIZES } from '../pictures';

const CDL = { slope: [1.2, 0.95, 0.8], offset: [0.02, -0.03, 0.05], power: [1.1, 0.9, 1.3], saturation: 0.85 };

/** The command that starts a Python with OpenColorIO 2.5, which stable Debian lacks. The targets are set against that version. */
const NEWEST_OCIO_PYTHON = process.env.TRISTIM_BENCH_OCIO_PYTHON;
const EARLIER_FRAMES = 4;

/** Our transform, and the function of bench/peers/opencolorio.py that does the same. */
interface Work {
  transform: Transform;
  peer: [name: string, args: Record<string, unknown>];
  /** The difference that is allowed in float results. */
  tolerance?: number;
}

/**
 * Times one frame on a new processor, after it has seen the `earlier` frames. Both sides write into memory that they
 * already have.
 */
async function measure(image: Image, work: Work, target?: number, earlier: Image[] = []): Promise<Measurement> {
  const { transform, tolerance = 1e-4 } = work;
  const { threads } = runtimeInfo();
  const peer = pythonPeer('opencolorio', work.peer[0], { image, threads, ...work.peer[1] }, NEWEST_OCIO_PYTHON);
  const out = await convertImage(image);
  let processor = await createProcessor(transform, { config: CONFIG });
  const ours = (): Promise<Image> => processor.apply(image, { out });
  // Only 8-bit colours are remembered from one frame to the next.
  const forget = async (): Promise<void> => {
    clearCaches();
    processor = await createProcessor(transform, { config: CONFIG });
    for (const frame of earlier) await processor.apply(frame, { out });
  };
  const name = `OpenColorIO ${peer.version ?? ''}, ${threads} threads`;
  return {
    ours,
    reset: image.data instanceof Uint8Array ? forget : undefined,
    peers: [{ name, ms: peer.ms, target: NEWEST_OCIO_PYTHON ? target : undefined }],
    agreement: agreeWithin((await ours()).data, peer.values, image.data instanceof Float32Array ? tolerance : 1),
    touches: [image],
  };
}

function measureLaterFrame(work: Work): Promise<Measurement> {
  const frames = pan('hard', SIZES['4K'], EARLIER_FRAMES + 1);
  return measure(frames.pop()!, work, undefined, frames);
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

async function lut(): Promise<Work> {
  const path = await lookCube();
  return { transform: { type: 'file', src: path, interpolation: 'tetrahedral' }, peer: ['lut', { path }] };
}

function aces1(src: string): Work {
  return { transform: { type: 'display', ...VIEW, src }, peer: ['view', { config: CONFIG, ...VIEW, src }] };
}

const ACES_2: Work = {
  transform: { type: 'display', ...VIEW, view: 'ACES 2.0 SDR' },
  peer: [
    'view',
    {
      config: 'ocio://cg-config-v4.0.0_aces-v2.0_ocio-v2.5',
      src: 'ACEScg',
      display: 'sRGB - Display',
      view: 'ACES 2.0 - SDR 100 nits (Rec.709)',
    },
  ],
  // This is one 10-bit code value.
  tolerance: 1 / 1023,
};

async function picture(depth: Depth, channels: 3 | 4): Promise<Image> {
  return convertImage(await photograph('hard', SIZES['4K'], depth), { channels });
}

async function rgbaRender(): Promise<Image> {
  return convertImage(await render(), { channels: 4 });
}

async function lutBesideFfmpeg(depth: Depth, target: number, ffmpegTarget: number): Promise<Measurement> {
  const image = await picture(depth, 3);
  const measurement = await measure(image, await lut(), target);
  return { ...measurement, peers: [...measurement.peers, await ffmpegLut(image, ffmpegTarget)] };
}

export const transformRows: Row[] = [
  { name: '33³ LUT, 4K float RGB', prepare: () => lutBesideFfmpeg('float32', 4.5, 1.5) },
  { name: '33³ LUT, 4K float RGBA', prepare: async () => measure(await picture('float32', 4), await lut(), 2.5) },
  { name: '33³ LUT, 4K 8-bit RGB', prepare: () => lutBesideFfmpeg('uint8', 7, 6) },
  { name: '33³ LUT, 4K 8-bit RGBA', prepare: async () => measure(await picture('uint8', 4), await lut(), 6) },
  { name: '33³ LUT, 4K 8-bit RGB, fifth frame of a pan', prepare: async () => measureLaterFrame(await lut()) },
  { name: '33³ LUT, 4K 16-bit RGB', prepare: async () => measure(await picture('uint16', 3), await lut()) },
  {
    name: '33³ LUT, 256×256 8-bit RGB',
    prepare: async () => measure(await photograph('hard', [256, 256]), await lut()),
  },
  {
    name: 'CDL, 4K float RGBA',
    prepare: async () =>
      measure(await picture('float32', 4), { transform: { type: 'cdl', ...CDL }, peer: ['cdl', CDL] }, 6),
  },
  { name: 'ACES 1.0 SDR view, 4K float RGBA', prepare: async () => measure(await rgbaRender(), aces1('ACEScg'), 15) },
  { name: 'ACES 1.0 SDR view, 4K 8-bit RGB', prepare: async () => measure(await picture('uint8', 3), aces1('sRGB')) },
  { name: 'ACES 1.0 SDR view, 4K 8-bit RGB, fifth frame of a pan', prepare: () => measureLaterFrame(aces1('sRGB')) },
  ...(NEWEST_OCIO_PYTHON
    ? [{ name: 'ACES 2.0 SDR view, 4K float RGBA', prepare: async () => measure(await rgbaRender(), ACES_2, 20) }]
    : []),
];

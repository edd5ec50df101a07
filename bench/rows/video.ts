import { existsSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';

import { createBarcode, readFrames } from 'tristim';

import { agreeWithin, type Measurement, medianTime, root, type Row, run, scratch } from '../harness';
import { lookCube } from '../looks';
import { grade } from './commands';

export const FOOTAGE = '/usr/share/doc/opencv-doc/examples/data';

/** Megamind.avi as 1080p H.264. It is kept in the build folder, since encoding takes longer than the benchmark. */
export function film(): string {
  const [path, partial] = [join(root, 'build', 'film-1080p.mp4'), join(root, 'build', 'partial.mp4')];
  if (existsSync(path)) return path;
  const encoding = ['-an', '-vf', 'scale=1920:1080', '-c:v', 'libx264', '-preset', 'veryfast', '-crf', '18'];
  run('ffmpeg', ['-v', 'error', '-y', '-i', join(FOOTAGE, 'Megamind.avi'), ...encoding, partial]);
  renameSync(partial, path);
  return path;
}

/** The means of every 30th frame as ffmpeg converts it, truncated. */
function meansByFfmpeg(
  path: string,
  { x, y, width, height }: { x: number; y: number; width: number; height: number },
): number[] {
  const convert = 'scale=in_color_matrix=bt709:flags=bilinear+accurate_rnd+full_chroma_int,format=rgb24';
  const filters = `select='not(mod(n,30))',${convert},crop=${width}:${height}:${x}:${y}`;
  const data = run('ffmpeg', [
    '-v',
    'error',
    '-i',
    path,
    '-vf',
    filters,
    '-fps_mode',
    'passthrough',
    '-f',
    'rawvideo',
    '-',
  ]);
  const area = width * height;
  return Array.from({ length: data.length / area }, (_, i) => {
    let sum = 0;
    for (let at = (i - (i % 3)) * area + (i % 3), left = area; left > 0; left--, at += 3) sum += data[at]!;
    return Math.floor(sum / area);
  });
}

/** The mean difference of every 30th frame, in 8-bit codes. */
async function meanDifference(ours: string, theirs: string): Promise<number> {
  const others = readFrames(theirs, { every: 30 });
  let [sum, count] = [0, 0];
  for await (const { data } of readFrames(ours, { every: 30 })) {
    const other = (await others.next()).value!.data;
    for (let i = 0; i < data.length; i++) sum += Math.abs(data[i]! - other[i]!);
    count += data.length;
  }
  await others.return();
  return sum / count;
}

/** Whole processes. The floor is ffmpeg decoding and encoding the same film with no LUT. */
async function filmThroughLut(): Promise<Measurement> {
  const [path, lut] = [film(), await lookCube()];
  const [output, theirs, bare] = [join(scratch, 'ours.mp4'), join(scratch, 'theirs.mp4'), join(scratch, 'bare.mp4')];
  const encoding = ['-c:v', 'libx264', '-preset', 'ultrafast', '-crf', '18', '-pix_fmt', 'yuv420p'];
  const transcode = (to: string, ...filter: string[]): Buffer =>
    run('ffmpeg', ['-v', 'error', '-y', '-i', path, ...filter, ...encoding, to]);
  // The film is untagged, and ffmpeg would take it to be BT.601.
  const filters = `scale=in_color_matrix=bt709,format=rgb24,lut3d=${lut},scale=out_color_matrix=bt709`;
  const ours = grade([path, '--lut', lut, '--preset', 'ultrafast', '-o', output]);
  const peers = [
    { name: 'ffmpeg `lut3d`', ms: await medianTime(() => transcode(theirs, '-vf', filters)), target: 2.8 },
    { name: 'ffmpeg, with no LUT', ms: await medianTime(() => transcode(bare)), target: 1 / 1.3 },
  ];
  await ours(1);
  const sizes = [output, theirs].map((file) => (statSync(file).size / 1e6).toFixed(1));
  // ffmpeg rounds to 8 bits on both sides of the LUT, and each file has its own coding noise.
  const agreement = `${agreeWithin([await meanDifference(output, theirs)], [0], 3)} on average; ${sizes.join(' and ')} MB`;
  return { ours, peers, agreement, floor: () => Promise.resolve(transcode(bare)) };
}

export const videoRows: Row[] = [
  { name: 'A film through a 33³ LUT, 271 frames of 1080p', prepare: filmThroughLut },
  {
    name: 'Mean barcode with letterbox search, 271 frames of 1080p',
    async prepare() {
      const path = film();
      const { samples, letterbox } = await createBarcode(path);
      const chosen = samples.data.filter((_, i) => Math.floor(i / 3) % 30 === 0);
      const decode = (): Promise<Buffer> =>
        Promise.resolve(run('ffmpeg', ['-v', 'error', '-i', path, '-f', 'null', '-']));
      const ms = await medianTime(decode);
      return {
        ours: () => createBarcode(path),
        floor: decode,
        peers: [{ name: 'ffmpeg, decoding alone', ms, target: 1 / 1.4 }],
        agreement: agreeWithin(chosen, meansByFfmpeg(path, letterbox), 1),
      };
    },
  },
];

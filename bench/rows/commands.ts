// Whole processes, from start to exit. The floor is the same command with no transform: starting Node, decoding and encoding.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';

import { type Image, readImage, writeImage, type WriteImageOptions } from 'tristim';

import { agreeWithin, type Measurement, medianTime, root, type Row, run, scratch } from '../harness';
import { CONFIG, lookCube, render, VIEW } from '../looks';
import { photograph, SIZES } from '../pictures';

const FOLDER_FILES = 8;
/** oiiotool's settings for what we write by default. */
const SAME_JPEG = ['--compression', 'jpeg:90', '--attrib', 'jpeg:subsampling', '4:4:4'];

export function grade(args: string[]): Measurement['ours'] {
  const command = [join(root, 'dist', 'cli', 'main.js'), 'grade', ...args, '--force'];
  return (threads) => Promise.resolve(run(process.execPath, command, { TRISTIM_THREADS: String(threads) }));
}

/** In 8-bit codes. */
async function agreeOnAverage(ours: string, theirs: string): Promise<string> {
  const read = async (path: string): Promise<Image['data']> => (await readImage(path, { depth: 'float32' })).data;
  const [a, b] = [await read(ours), await read(theirs)];
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += Math.abs(a[i]! - b[i]!);
  return `${agreeWithin([(255 * sum) / a.length], [0], 0.5)} on average`;
}

async function previewRow(): Promise<Measurement> {
  const [exr, output, theirs] = [join(scratch, 'render.exr'), join(scratch, 'ours.jpg'), join(scratch, 'theirs.jpg')];
  await writeImage(exr, await render(), { half: true, force: true });
  const { src, display, view } = VIEW;
  const ours = grade([exr, '--config', CONFIG, '--from', src, '--display', display, '--view', view, '-o', output]);
  const oiiotool = ['--colorconfig', CONFIG, exr, `--ociodisplay:from=${src}`, display, view, ...SAME_JPEG];
  const ms = await medianTime(() => run('oiiotool', [...oiiotool, '-o', theirs]));
  await ours(1);
  const peers = [{ name: '`oiiotool`', ms, target: 2 }];
  const floor = grade([exr, '--from', 'Raw', '-o', output]);
  return { ours, peers, agreement: await agreeOnAverage(output, theirs), floor };
}

async function folderRow(extension: string, options: WriteImageOptions, settings: string[]): Promise<Measurement> {
  const [input, output, theirs] = ['in', 'ours', 'theirs'].map((name) => join(scratch, `${extension}-${name}`)) as [
    string,
    string,
    string,
  ];
  const pictures = [
    await photograph('usual', SIZES['4K']),
    await photograph('reference', SIZES['4K']),
    await photograph('hard', SIZES['4K']),
  ];
  for (let i = 0; i < FOLDER_FILES; i++)
    await writeImage(join(input, `${i}.${extension}`), pictures[i % pictures.length]!, options);
  mkdirSync(theirs);

  const lut = await lookCube();
  const ours = grade([input, '--lut', lut, '-o', output]);
  const each = (folder: string): string => join(folder, `%d.${extension}`);
  const oiiotool = [
    '--colorconfig',
    CONFIG,
    '--frames',
    `0-${FOLDER_FILES - 1}`,
    each(input),
    '--ociofiletransform',
    lut,
    ...settings,
    '-o',
    each(theirs),
  ];
  const ms = await medianTime(() => run('oiiotool', oiiotool));
  await ours(1);
  return {
    ours,
    peers: [{ name: '`oiiotool`', ms }],
    agreement: await agreeOnAverage(join(output, `0.${extension}`), join(theirs, `0.${extension}`)),
    floor: grade([input, '-o', output]),
  };
}

/** The file has a part for each layer, since oiiotool converts only the first three channels of a part. */
async function layersRow(): Promise<Measurement> {
  const path = (name: string): string => join(scratch, `layers-${name}.exr`);
  await writeImage(path('one'), await render(), { half: true, force: true });
  const parts = ['rgba', 'diffuse', 'specular', 'emission'].flatMap((name) => [
    path('one'),
    '--attrib',
    'oiio:subimagename',
    name,
  ]);
  run('oiiotool', [...parts, '--siappendall', '-o', path('all')]);
  const ours = grade([path('all'), '--config', CONFIG, '--from', 'ACEScg', '--to', 'ACES2065-1', '-o', path('ours')]);
  const oiiotool = ['--colorconfig', CONFIG, '-a', path('all'), '--colorconvert', 'ACEScg', 'ACES2065-1'];
  const ms = await medianTime(() => run('oiiotool', [...oiiotool, '-o', path('theirs')]));
  await ours(1);
  const agreement = await agreeOnAverage(path('ours'), path('theirs'));
  return { ours, peers: [{ name: '`oiiotool`', ms }], agreement, touches: [] };
}

export const commandRows: Row[] = [
  { name: '4K EXR to ACES view to JPEG, whole process', prepare: previewRow },
  { name: '4K EXR with four layers to another colour space, whole process', prepare: layersRow },
  { name: 'Folder of 8 4K JPEGs through a LUT, whole process', prepare: () => folderRow('jpg', {}, SAME_JPEG) },
  { name: 'Folder of 8 4K PNGs through a LUT, whole process', prepare: () => folderRow('png', {}, []) },
  {
    name: 'Folder of 8 4K half EXRs through a LUT, whole process',
    prepare: () => folderRow('exr', { half: true }, []),
  },
];

// Whole processes, from start to exit. The floor is the same command with no transform: starting Node, decoding and encoding.
import { linkSync, mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

import { type Image, readImage, writeImage, type WriteImageOptions } from 'tristim';

import { agreeOnAverage, type Measurement, medianTime, type PeerTime, root, type Row, run, scratch } from '../harness';
import { CONFIG, lookCube, render, VIEW } from '../looks';
import { photograph, SIZES } from '../pictures';

const FOLDER_FILES = 8;
/** oiiotool's settings for what we write by default. */
const SAME_JPEG = ['--compression', 'jpeg:90', '--attrib', 'jpeg:subsampling', '4:4:4'];

export function grade(args: string[]): Measurement['ours'] {
  const command = [join(root, 'dist', 'cli', 'main.js'), 'grade', ...args, '--force'];
  return (threads) => Promise.resolve(run(process.execPath, command, { TRISTIM_THREADS: String(threads) }));
}

/** The command that starts oiiotool, as words between spaces. The ACES 2.0 row needs one with OpenColorIO 2.5. */
const NEWEST_OIIOTOOL = process.env.TRISTIM_BENCH_OIIOTOOL;

function runOiiotool(args: string[]): Buffer {
  const [program, ...words] = (NEWEST_OIIOTOOL ?? 'oiiotool').trim().split(/\s+/);
  return run(program!, [...words, ...args]);
}

/** From version 2.5, oiiotool can work on several frames at once. */
const IN_PARALLEL = NEWEST_OIIOTOOL ? ['--parallel-frames'] : [];

async function timeOiiotool(args: string[], target?: number): Promise<PeerTime[]> {
  const name = `\`oiiotool\` ${runOiiotool(['--version']).toString().trim()}`;
  return [{ name, ms: await medianTime(() => runOiiotool(args)), target }];
}

/** Compares two files' pixels, in 8-bit codes, and gives their sizes. */
async function compareFiles(ours: string, theirs: string, tolerance: number = 0.5): Promise<string> {
  const read = async (path: string): Promise<Image['data']> => (await readImage(path, { depth: 'float32' })).data;
  const sizes = [ours, theirs].map((path) => (statSync(path).size / 1e6).toPrecision(3));
  return `${agreeOnAverage(await read(ours), await read(theirs), tolerance, 255)}; ${sizes.join(' and ')} MB`;
}

async function previewRow(): Promise<Measurement> {
  const [exr, output, theirs] = [join(scratch, 'render.exr'), join(scratch, 'ours.jpg'), join(scratch, 'theirs.jpg')];
  await writeImage(exr, await render(), { half: true, force: true });
  const { src, display, view } = VIEW;
  const ours = grade([exr, '--config', CONFIG, '--from', src, '--display', display, '--view', view, '-o', output]);
  const oiiotool = ['--colorconfig', CONFIG, exr, `--ociodisplay:from=${src}`, display, view, ...SAME_JPEG];
  const peers = await timeOiiotool([...oiiotool, '-o', theirs], 2);
  await ours(1);
  const floor = grade([exr, '--from', 'Raw', '-o', output]);
  return { ours, peers, agreement: await compareFiles(output, theirs), floor };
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
  const peers = await timeOiiotool([...IN_PARALLEL, ...oiiotool]);
  await ours(1);
  return {
    ours,
    peers,
    agreement: await compareFiles(join(output, `0.${extension}`), join(theirs, `0.${extension}`)),
    floor: grade([input, '-o', output]),
  };
}

/** The file has a part for each layer, since oiiotool converts only the first three channels of a part. */
async function writeLayers(file: string): Promise<void> {
  const layer = join(scratch, 'layer.exr');
  await writeImage(layer, await render(), { half: true, force: true });
  const parts = ['rgba', 'diffuse', 'specular', 'emission'].flatMap((name) => [
    layer,
    '--attrib',
    'oiio:subimagename',
    name,
  ]);
  runOiiotool([...parts, '--siappendall', '-o', file]);
}

async function dailiesRow(): Promise<Measurement> {
  const path = (name: string): string => join(scratch, `dailies-${name}`);
  await writeLayers(path('in.1001.exr'));
  for (let frame = 1002; frame <= 1024; frame++) linkSync(path('in.1001.exr'), path(`in.${frame}.exr`));
  const viewing = ['--from', 'ACEScg', '--view', 'ACES 2.0 SDR', '--resize', '1920x'];
  const ours = grade([path('in.####.exr'), '--config', CONFIG, ...viewing, '-o', path('ours.####.jpg')]);
  const oiiotool = [
    ...['--colorconfig', 'ocio://cg-config-v4.0.0_aces-v2.0_ocio-v2.5', '--frames', '1001-1024', path('in.#.exr')],
    ...['--resize', '1920x0', '--ociodisplay:from=ACEScg', 'sRGB - Display', 'ACES 2.0 - SDR 100 nits (Rec.709)'],
  ];
  const peers = await timeOiiotool([...IN_PARALLEL, ...oiiotool, ...SAME_JPEG, '-o', path('theirs.#.jpg')], 8);
  await ours(1);
  // The two resampling filters differ.
  return { ours, peers, agreement: await compareFiles(path('ours.1024.jpg'), path('theirs.1024.jpg'), 3), touches: [] };
}

async function layersRow(): Promise<Measurement> {
  const path = (name: string): string => join(scratch, `layers-${name}.exr`);
  await writeLayers(path('all'));
  const ours = grade([path('all'), '--config', CONFIG, '--from', 'ACEScg', '--to', 'ACES2065-1', '-o', path('ours')]);
  const oiiotool = ['--colorconfig', CONFIG, '-a', path('all'), '--colorconvert', 'ACEScg', 'ACES2065-1'];
  const peers = await timeOiiotool([...oiiotool, '-o', path('theirs')]);
  await ours(1);
  const agreement = await compareFiles(path('ours'), path('theirs'));
  return { ours, peers, agreement, touches: [] };
}

export const commandRows: Row[] = [
  { name: '4K EXR to ACES view to JPEG, whole process', prepare: previewRow },
  { name: '4K EXR with four layers to another colour space, whole process', prepare: layersRow },
  ...(NEWEST_OIIOTOOL
    ? [{ name: '24 multilayer 4K EXRs through ACES 2.0 to JPEGs 1920 wide, whole process', prepare: dailiesRow }]
    : []),
  { name: 'Folder of 8 4K JPEGs through a LUT, whole process', prepare: () => folderRow('jpg', {}, SAME_JPEG) },
  { name: 'Folder of 8 4K PNGs through a LUT, whole process', prepare: () => folderRow('png', {}, []) },
  {
    name: 'Folder of 8 4K half EXRs through a LUT, whole process',
    prepare: () => folderRow('exr', { half: true }, []),
  },
];

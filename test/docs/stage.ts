// A folder with the files that the examples name, and the variables that they assume. Importing this sets both up.
import { execFileSync } from 'node:child_process';
import { appendFileSync, cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

import * as tristim from '../../lib';
import * as sim from '../../lib/sim';
import { PLAIN_CAMERA, randomPose, shoot } from '../match/scenes';
import { fixture, root, sample, useFolders } from '../support/files';
import { noiseImage, seededRandom } from '../support/images';
import { gainCube } from '../transform/support';

const optional = join(root, 'node_modules', '.optional');
export const hasSharp = existsSync(join(optional, 'node_modules', 'sharp'));
export const IMPORT = /^import (?:\{([^}]*)\}|(\w+)) from '([^']*)';$/gm;
/** These examples need Redis, Blender, a model, an installation or a browser. Other tests cover those features. */
export const NEEDS_MORE = /redis:|\.blend|\.onnx|\bnpm |createRenderer|startViewer|^tristim view /;

const newFolder = useFolders();
const seed = newFolder();
const startedIn = process.cwd();
let variables: object;

beforeAll(async () => {
  process.chdir(seed);
  const photo = await tristim.readImage(fixture('images', 'coffee.png'));
  const backdrop = await tristim.readImage(sample('coffee.png'));
  const withChart = (n: number) => shoot(backdrop, [randomPose(seededRandom(n), backdrop)], PLAIN_CAMERA);
  const [shot, reference] = [withChart(1), withChart(2)];
  const pictures = {
    'shot.jpg': photo,
    'upload.png': photo,
    'original.png': photo,
    'compressed.jpg': photo,
    'reference.png': photo,
    'shots/a.png': shot,
    'reference.jpg': reference,
    'photo.jpg': backdrop,
    'cover.png': photo,
    'look.jpg': photo,
    'shots/b.tif': shot,
    'day1/ab010_v2.png': photo,
    'depth.exr': noiseImage(8, 8, 1, 'float32'),
    'flow.exr': noiseImage(8, 8, 4, 'float32'),
  };
  const stills = ['', 'frames/', 'renders/', 'pictures/'].flatMap((folder) =>
    [1, 2, 3].map((n) => `${folder}000${n}.png`),
  );
  for (const [index, name] of stills.entries())
    pictures[name] = await tristim.applyTransform(photo, { type: 'cdl', slope: 1 - index / 20 });
  for (const [name, image] of Object.entries(pictures)) await tristim.writeImage(name, image);
  cpSync(fixture('io', 'layers.exr'), 'render.exr');

  execFileSync('ffmpeg', [
    '-v',
    'error',
    '-f',
    'lavfi',
    '-i',
    'testsrc=size=64x48:rate=12:duration=0.5',
    '-pix_fmt',
    'yuv420p',
    'clip.mp4',
  ]);
  const clips = [
    'film.mkv',
    'recut.mp4',
    'theatrical.mkv',
    'extended.mkv',
    'before.mp4',
    'after.mp4',
    'jump.mp4',
    'scopes.mp4',
    'cut1.mp4',
    'cut2.mp4',
    'a.mp4',
    'b.mp4',
    'c.mp4',
    'd.mp4',
    'slog3.mp4',
    'takes/1.mp4',
    'takes/2.mp4',
    'takes/3.mp4',
  ];
  for (const name of clips) cpSync('clip.mp4', name);
  for (const kind of ['frames', 'depths', 'flows', 'normals', 'segmentations'])
    cpSync(fixture('visionsim', 'sample', kind), join('render', kind), { recursive: true });
  cpSync('render/depths', 'render/diffuse/direct', { recursive: true });
  await sim.interpolateDataset('render/frames', 'fast', { factor: 2 });
  await sim.emulateSpad('fast', 'spad');
  await sim.emulateEvents('fast', 'events');
  const barcode = await tristim.createBarcode('clip.mp4');
  for (const name of ['film.json', 'extended.json']) await tristim.writeBarcode(name, barcode);

  mkdirSync('show');
  cpSync(join(root, 'assets', 'tristim.ocio'), 'show/config.ocio');
  cpSync(fixture('stills', 'cut.edl'), 'cut.edl');
  appendFileSync(
    'cut.edl',
    readFileSync('cut.edl', 'utf8')
      .replace(/^[^]*?001 {2}A001C003/, '002  A001C004')
      .replace('sh010', 'sh020'),
  );
  for (const name of ['sh010.1001', 'sh010.1002', 'sh020.1001'])
    cpSync(fixture('stills', 'ap0.exr'), `plates/${name}.exr`);
  for (const name of ['show.cube', 'slog3-to-709.cube']) writeFileSync(name, gainCube([1, 0.9, 0.8]));
  writeFileSync('shots.ccc', tristim.formatCdl([{ type: 'cdl', id: 'ab010', slope: 1.1 }]));
  writeFileSync('shot.cc', tristim.formatCdl({ type: 'cdl', slope: 1.1 }));
  const mask = { x: 10, y: 10, width: 50, height: 40 };
  variables = {
    ...Object.fromEntries(
      'photo plate graded render frame first second linear original compressed'.split(' ').map((name) => [name, photo]),
    ),
    shot,
    reference,
    mask,
    a: { ...photo, ...barcode },
    b: { ...photo, ...barcode },
    barcode,
    upload: readFileSync('upload.png'),
    bytes: readFileSync('upload.png'),
    raw: await sim.mosaic(photo),
    labels: await tristim.watershed(photo),
    total: 0,
    response: { end: () => undefined },
    look: tristim.matrices.saturation(0.8),
  };
});

afterAll(() => process.chdir(startedIn));

/** The names that the examples of the API reference use without defining them. The manual's define all of theirs. */
export function assumedVariables() {
  return variables;
}

/** An example that makes one of the datasets or barcodes does not expect to find it there. */
export function enterFreshFolder(code = '', contents: 'all' | 'samples' = 'all') {
  process.chdir(newFolder());
  if (contents === 'samples') cpSync(sample(''), 'assets/samples', { recursive: true });
  else cpSync(seed, '.', { recursive: true });
  for (const [, output] of code.matchAll(/(?:', |writeBarcode\()'(fast|spad|events|frames|pictures|film\.json)'/g))
    rmSync(output, { recursive: true, force: true });
}

function loadModule(name: string) {
  if (name === 'sharp') return createRequire(join(optional, 'index.js'))(name);
  return jest.requireActual(name.replace(/^tristim/, join(root, 'lib')));
}

/** Returns what a script imports, by name. It fails if a module has no such export. */
export function importsOf(code: string) {
  const imported = {};
  for (const [, names, defaultName, from] of code.matchAll(IMPORT)) {
    const module = loadModule(from);
    if (defaultName) imported[defaultName] = module;
    for (const name of names?.match(/\w+/g) ?? []) {
      expect(Object.keys(module)).toContain(name);
      imported[name] = module[name];
    }
  }
  return imported;
}

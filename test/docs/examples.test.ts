// Runs the README's and the manual's examples as they are printed, in a folder that has the files they name.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';

import * as tristim from '../../lib';
import { runProgram } from '../../lib/cli/program';
import * as color from '../../lib/color';
import * as sim from '../../lib/sim';
import { PLAIN_CAMERA, randomPose, shoot } from '../match/scenes';
import { fixture, root, sample, useFolders } from '../support/files';
import { noiseImage, seededRandom } from '../support/images';
import { gainCube } from '../transform/support';

const MODULES = { tristim, 'tristim/color': color, 'tristim/sim': sim, 'node:fs/promises': { writeFile } };
/** These need a farm, Blender or an installation; the tests of queues, rendering and the package run their like. */
const NEEDS_MORE = /redis:|\.blend|\bnpm /;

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
    'flow.exr': noiseImage(8, 8, 4, 'float32'),
  };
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
    'takes/1.mp4',
    'takes/2.mp4',
    'takes/3.mp4',
  ];
  for (const name of clips) cpSync('clip.mp4', name);
  for (const kind of ['frames', 'depths'])
    cpSync(fixture('visionsim', 'sample', kind), join('render', kind), { recursive: true });
  await sim.interpolateDataset('render/frames', 'fast', { factor: 2 });

  mkdirSync('show');
  cpSync(join(root, 'assets', 'tristim.ocio'), 'show/config.ocio');
  writeFileSync('show.cube', gainCube([1, 0.9, 0.8]));
  writeFileSync('shots.ccc', tristim.formatCdl([{ type: 'cdl', id: 'ab010', slope: 1.1 }]));
  const mask = { x: 10, y: 10, width: 50, height: 40 };
  variables = {
    photo,
    shot,
    reference,
    mask,
    a: photo,
    b: photo,
    look: tristim.matrices.saturation(0.8),
    writeFile,
    console: { log: () => undefined },
  };
});

afterAll(() => process.chdir(startedIn));

function enterFreshFolder() {
  process.chdir(newFolder());
  cpSync(seed, '.', { recursive: true });
}

async function runScript(code: string) {
  const body = code.replace(/^import \{([^}]*)\} from '([^']*)';$/gm, (_, names: string, from: string) => {
    expect(Object.keys(MODULES[from])).toEqual(
      expect.arrayContaining(
        names
          .split(',')
          .map((name) => name.trim())
          .filter(Boolean),
      ),
    );
    return '';
  });
  const scope = { ...tristim, ...sim, ...variables };
  await new Function(...Object.keys(scope), `return (async () => {\n${body}\n})();`)(...Object.values(scope));
}

async function runCommand(line: string) {
  const args = Array.from(
    line.replace(/\s#.*/, '').matchAll(/"([^"]*)"|\S+/g),
    ([word, quoted]) => quoted ?? word,
  ).slice(1);
  for (const [i, flag] of args.entries())
    if (flag === '-o' || flag === '--export') rmSync(args[i + 1], { recursive: true, force: true });
  let printed = '';
  const spies = [process.stdout, process.stderr].map((stream) =>
    jest.spyOn(stream, 'write').mockImplementation((text) => Boolean((printed += text))),
  );
  const status = await runProgram(args, new AbortController().signal).finally(() =>
    spies.forEach((spy) => spy.mockRestore()),
  );
  expect(status === 0 ? 'done' : `${line}\n${printed}`).toBe('done');
}

const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md') && name !== 'api.md')
    .map((name) => `docs/${name}`),
];

describe.each(pages)('%s', (page) => {
  const text = readFileSync(join(root, page), 'utf8');
  const blocks = Array.from(text.matchAll(/^```(js|ts|sh)\n([^]*?)^```/gm), ([, language, code]) => ({
    language,
    code,
  }));
  const scripts = blocks
    .filter(({ language, code }) => language !== 'sh' && !NEEDS_MORE.test(code))
    .map(({ code }) => code);
  const commands = blocks
    .flatMap(({ code }) => code.split('\n'))
    .filter((line) => line.startsWith('tristim ') && !NEEDS_MORE.test(line));

  for (const [index, code] of scripts.entries()) {
    test(`script ${index + 1} runs`, async () => {
      enterFreshFolder();
      await expect(runScript(code)).resolves.toBeUndefined();
    });
  }

  if (commands.length > 0) {
    test('its commands run, one after another', async () => {
      enterFreshFolder();
      for (const line of commands) await runCommand(line);
    });
  }

  test('its links lead somewhere', () => {
    const targets = Array.from(text.matchAll(/\]\((?!https?:|#)([^)#]+)/g), ([, target]) =>
      join(root, page, '..', target),
    );
    expect(targets.filter((target) => !existsSync(target))).toEqual([]);
  });
});

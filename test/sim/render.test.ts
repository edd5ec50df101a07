import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { type Image, readImage } from '../../lib';
import {
  type JobProgress,
  openDataset,
  renderAnimation,
  type RenderOptions,
  type RenderResult,
  toPointCloud,
} from '../../lib/sim';
import { root, useFolders } from '../support/files';
import { maxDifference } from '../support/images';
import { failure } from '../support/runtime';
import { testOnUnix } from '../support/systems';
import { hash, readPly, snapshot } from './support';

const newFolder = useFolders();
const blender = process.env.BLENDER_PATH || 'blender';
const describeWithBlender = spawnSync(blender, ['--version']).status === 0 ? describe : describe.skip;
const quick = { deviceType: 'cpu', useDenoising: false, maxSamples: 2, onWarning: () => undefined } as const;

function pixelAt({ data, width, channels }: Image, x: number, y: number) {
  return [...data.subarray((y * width + x) * channels, (y * width + x + 1) * channels)];
}

describeWithBlender('with Blender', () => {
  let scenes: string, output: string, result: RenderResult, original: string;
  const warnings: string[] = [];
  const progress: JobProgress[] = [];
  const scene = (name: string) => join(scenes, `${name}.blend`);
  const read = async (name: string, index = 1, from = output) => (await openDataset(join(from, name))).readFrame(index);
  const everything: RenderOptions = { maxSamples: 2, includeAll: true, flows: { direction: 'both' } };

  beforeAll(async () => {
    [scenes, output] = [newFolder(), join(newFolder(), 'a "b" é {c} {{ ##')];
    execFileSync(
      blender,
      ['-b', '--factory-startup', '--python-exit-code', '1', '-P', join(__dirname, 'scenes.py'), '--', scenes],
      { stdio: 'pipe' },
    );
    original = hash(readFileSync(scene('plain')));
    // The scene's camera slides 0.1 a frame at 4 above the floor, with a focal length of 24 pixels.
    result = await renderAnimation(scene('plain'), output, {
      ...everything,
      jobs: 2,
      onWarning: (message) => warnings.push(message),
      onJobProgress: (update) => progress.push(update),
    });
  });

  test('two jobs make a dataset for every output, with previews and logs', () => {
    expect(result).toMatchObject({ width: 24, height: 16, frameStart: 1, frameEnd: 4, rendered: 4, skipped: 0 });
    expect(result.datasets).toHaveLength(14);
    for (const path of result.datasets)
      expect(Object.keys(snapshot(path))).toHaveLength(/(segmentations|materials)$/.test(path) ? 6 : 5);
    expect(readdirSync(output).filter((name) => name.startsWith('.'))).toEqual([]);
    expect(readdirSync(join(output, 'logs'))).toEqual(['job-0.log', 'job-1.log']);
    expect(Object.keys(snapshot(join(output, 'previews')))).toEqual(
      expect.arrayContaining(['depths/0000/004.png', 'flows/backward/0000/001.png', 'specular/color/0000/002.png']),
    );
    for (const job of [0, 1])
      expect(progress.filter((update) => update.job === job)).toEqual(
        [0, 1, 2].map((done) => ({ job, done, total: 2 })),
      );
  });

  test("the scene's file is unchanged, its script has not run, and its own File Output node wrote nothing", () => {
    expect(hash(readFileSync(scene('plain')))).toBe(original);
    expect(readdirSync(scenes).filter((name) => !name.endsWith('.blend'))).toEqual([]);
    expect(warnings).toContainEqual(expect.stringContaining('scripts were not run'));
    expect(warnings.some((warning) => warning.includes('renders on the CPU'))).toBe(result.device === 'cpu');
  });

  test('records the camera, and poses without scale', async () => {
    const { frames } = await openDataset(join(output, 'depths'));
    expect(frames[2]).toMatchObject({
      file_path: '0000/003.exr',
      w: 24,
      h: 16,
      c: 1,
      fl_x: 24,
      fl_y: 24,
      cx: 12,
      cy: 8,
      fps: 30,
      keyframe_scale: 1,
    });
    expect(
      maxDifference(frames[2].transform_matrix!.flat(), [0, -1, 0, 0, 1, 0, 0, 0.2, 0, 0, 1, 4, 0, 0, 0, 1]),
    ).toBeLessThan(1e-6);
  });

  test('frames are true sRGB from before the compositor, and composites from after it', async () => {
    expect(maxDifference(pixelAt(await read('frames'), 1, 1), [124, 63, 203])).toBeLessThanOrEqual(1);
    expect(maxDifference(pixelAt(await read('composites'), 1, 1), [231, 249, 170])).toBeLessThanOrEqual(1);
  });

  test("depth is along the axis, normals are in the camera's axes, and ids are whole", async () => {
    expect(pixelAt(await read('depths'), 1, 1)[0]).toBeCloseTo(4, 4);
    // The tile leans 0.5 radians towards world +x, which is the camera's −y.
    expect(maxDifference(pixelAt(await read('normals'), 11, 8), [0, -Math.sin(0.5), Math.cos(0.5)])).toBeLessThan(1e-4);
    expect(new Set((await read('segmentations')).data)).toEqual(new Set([2, 3]));
    expect(new Set((await read('materials')).data)).toEqual(new Set([1, 2]));
  });

  test('flow holds the previous position less the current, and the current less the next', async () => {
    expect(maxDifference(pixelAt(await read('flows'), 1, 1), [0.6, 0, 0.6, 0])).toBeLessThan(1e-3);
  });

  test('a table and the result name each id', () => {
    expect(result.names).toEqual({
      segmentations: { 1: 'Camera', 2: 'Floor', 3: 'Tile' },
      materials: { 1: 'Floor', 2: 'Tile' },
    });
    expect(readFileSync(join(output, 'materials', 'ids.csv'), 'utf8')).toBe('id,name\n1,"Floor"\n2,"Tile"\n');
  });

  test.each(['depths', 'normals', 'points', 'segmentations'])(
    '%s have the channels R, G and B, and are tagged as data',
    (name) => {
      const header = readFileSync(join(output, name, '0000', '001.exr'), 'latin1');
      // Each channel is its name and 16 bytes.
      expect(header).toMatch(/channels\0chlist\0.{4}B\0.{16}G\0.{16}R\0.{16}\0/s);
      expect(header.match(/(?<=colorInteropID\0string\0.{4}).{4}/gs)).toEqual(['data']);
    },
  );

  describe("with the scene's own exposure, white balance, working space and output space", () => {
    const render = async (options: RenderOptions) => {
      const [folder, onWarning] = [newFolder(), jest.fn()];
      const settings = { ...quick, frameEnd: 1, previews: false, includeNormals: true, onWarning };
      await renderAnimation(scene('graded'), folder, { ...settings, ...options });
      const floor = async (name: string) => pixelAt(await read(name, 0, folder), 1, 1);
      return { floor, onWarning };
    };

    test.each([false, true])(
      'frames are plain sRGB, with a warning (EXR composites: %s)',
      async (includeComposites) => {
        const { floor, onWarning } = await render({ includeComposites, composites: { fileFormat: 'OPEN_EXR' } });
        expect(maxDifference(await floor('frames'), [124, 63, 203])).toBeLessThanOrEqual(1);
        expect(maxDifference(await floor('normals'), [0, 0, 1])).toBeLessThan(1e-6);
        expect(onWarning).toHaveBeenCalledWith(expect.stringContaining("leaves out the scene's exposure"));
      },
    );

    test('EXR pictures are linear Rec.709', async () => {
      const exr = { fileFormat: 'OPEN_EXR' } as const;
      const { floor } = await render({ includeComposites: true, frames: exr, composites: exr });
      expect(maxDifference(await floor('frames'), [0.2, 0.05, 0.6])).toBeLessThan(1e-4);
      // The compositor inverts the colour. Both working spaces have one white, so that gives the same in either.
      expect(maxDifference(await floor('composites'), [0.8, 0.95, 0.4])).toBeLessThan(1e-4);
      expect(maxDifference(await floor('normals'), [0, 0, 1])).toBeLessThan(1e-6);
    });

    test('viewTransform "scene" keeps them for frames, and never for data', async () => {
      const { floor } = await render({ viewTransform: 'scene' });
      expect(maxDifference(await floor('frames'), [124, 63, 203])).toBeGreaterThan(10);
      expect(maxDifference(await floor('normals'), [0, 0, 1])).toBeLessThan(1e-6);
    });
  });

  test('keyframeMultiplier slows a path and other F-curve modifiers', async () => {
    const positions = async (keyframeMultiplier: number) => {
      const folder = newFolder();
      await renderAnimation(scene('path'), folder, { ...quick, maxSamples: 1, keyframeMultiplier });
      return (await openDataset(join(folder, 'frames'))).frames.map((frame) =>
        frame.transform_matrix!.slice(0, 3).map((row) => row[3]),
      );
    };
    const [normal, slow] = [await positions(1), await positions(2)];
    const times = [1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5];
    const expected = times.flatMap((time) => [time / 2, Math.sin(time / 2)]);
    expect(
      maxDifference(
        slow.flatMap(([x, y]) => [x, y]),
        expected,
      ),
    ).toBeLessThan(1e-5);
    // Blender's own noise, at the scene's own speed.
    expect(maxDifference(slow.filter((_, index) => index % 2 === 0).flat(), normal.flat())).toBeLessThan(1e-6);
    expect(new Set(normal.map(([, , z]) => z)).size).toBe(4);
  });

  test('a scene whose ids have moved is not mixed in, and what cannot be slowed is named', async () => {
    const [folder, onWarning] = [newFolder(), jest.fn()];
    const options = {
      ...quick,
      includeFrames: false,
      includeSegmentations: true,
      previews: false,
      keyframeMultiplier: 2,
      onWarning,
    };
    await renderAnimation(scene('wave'), folder, { ...options, frameEnd: 2 });
    expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('Wave'));
    expect(readFileSync(join(folder, 'segmentations', 'ids.csv'), 'utf8')).toContain('1,"A ""new"", one"\n');
    expect(await renderAnimation(scene('wave'), folder, { ...options, frameEnd: 3 })).toMatchObject({ skipped: 1 });
    await expect(renderAnimation(scene('path'), folder, options)).rejects.toEqual(
      failure('ERR_FILE_EXISTS', 'other names for its ids'),
    );
  });

  test('a view transform that Blender lacks is wrong usage', async () => {
    await expect(
      renderAnimation(scene('path'), newFolder(), { ...quick, viewTransform: 'Plain' }),
    ).rejects.toMatchObject({ code: 'ERR_RENDER', isUsage: true });
  });

  test('resuming renders only what is missing, and rebuilds a lost database', async () => {
    const kept = join(output, 'frames', '0000', '003.png');
    const [before, { frames }] = [statSync(kept).mtimeMs, await openDataset(join(output, 'normals'))];
    for (const name of ['depths/0000/003.exr', 'normals/transforms.db']) rmSync(join(output, name));
    expect(
      await renderAnimation(scene('plain'), output, {
        ...everything,
        ...quick,
        previews: false,
        frameEnd: 5,
        includeAll: false,
        includeDepths: true,
        includeNormals: true,
      }),
    ).toMatchObject({ rendered: 2, skipped: 3 });
    expect(statSync(kept).mtimeMs).toBe(before);
    expect((await openDataset(join(output, 'normals'))).frames.slice(0, 4)).toEqual(frames);
    expect(pixelAt(await read('depths', 2), 1, 1)[0]).toBeCloseTo(4, 4);
  });

  test('a render of another size is not mixed in', async () => {
    await expect(renderAnimation(scene('plain'), output, { ...quick, width: 30 })).rejects.toEqual(
      failure('ERR_FILE_EXISTS', 'w 24, not 30'),
    );
  });

  test('a dry run writes only the altered scene, whose keyframes are stretched, and autoexec runs scripts', async () => {
    const folder = newFolder();
    const outputFile = join(folder, 'slow.blend');
    const plan = await renderAnimation(scene('plain'), join(folder, 'dry'), {
      ...quick,
      dryRun: true,
      outputFile,
      keyframeMultiplier: 4,
      autoexec: true,
    });
    expect(plan).toMatchObject({ frameStart: 4, frameEnd: 19, rendered: 16 });
    expect([readdirSync(folder), existsSync(join(scenes, 'script-ran'))]).toEqual([['slow.blend'], true]);
    // On the GPU, Blender 5's compositor aborts where there are no GL libraries.
    const question = "import bpy; print('compositor:', getattr(bpy.context.scene.render, 'compositor_device', 'CPU'))";
    expect(
      execFileSync(blender, ['-b', outputFile, '--python-expr', question], { stdio: 'pipe' }).toString(),
    ).toContain('compositor: CPU');
    await renderAnimation(outputFile, folder, {
      ...quick,
      frameStart: 6,
      frameEnd: 6,
      frames: { bitDepth: 16, colorMode: 'RGBA' },
    });
    expect((await openDataset(join(folder, 'frames'))).frames[0].transform_matrix![1][3]).toBeCloseTo(0.05, 6);
    expect(await readImage(join(folder, 'frames', '0000', '006.png'))).toMatchObject({
      channels: 4,
      data: expect.any(Uint16Array),
    });
  });

  test("with lens shift and tall pixels, depth projects onto Blender's own positions; an unbound camera stays", async () => {
    const folder = newFolder();
    const options = {
      ...quick,
      width: 16,
      height: 20,
      frameStart: 2,
      frameEnd: 3,
      useMotionBlur: false,
      unbindCamera: true,
    };
    await renderAnimation(scene('shifted'), folder, {
      ...options,
      includeDepths: true,
      includePoints: true,
      previews: false,
    });
    const cloud = async (name: string) => {
      const { path } = await toPointCloud(join(folder, 'frames'), join(folder, `${name}.ply`), {
        [name]: join(folder, name),
        p: 1,
      });
      return readPly(path).rows.flat();
    };
    // A pixel is 0.13 wide on the floor.
    expect(maxDifference(await cloud('depths'), await cloud('points'))).toBeLessThan(0.002);
    expect((await openDataset(join(folder, 'frames'))).frames.map((frame) => frame.transform_matrix![1][3])).toEqual([
      0, 0,
    ]);
  });

  test("flow is refused with the scene's motion blur", async () => {
    await expect(renderAnimation(scene('shifted'), newFolder(), { ...quick, includeFlows: true })).rejects.toEqual(
      failure('ERR_RENDER', 'motion blur'),
    );
  });
});

describe('without Blender', () => {
  const program = (name: string, body: string) => {
    const path = join(newFolder(), name);
    writeFileSync(path, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
    return path;
  };
  const render = (options: object) =>
    renderAnimation(program('scene.blend', ''), newFolder(), { executable: '/no/such/blender', ...options });

  test.each([
    [{}, 'ERR_BLENDER_MISSING', '/no/such/blender'],
    [{ includeDepth: true }, 'ERR_UNKNOWN_NAME', '"includeDepths"'],
    [{ depths: { codec: 'PIZ' } }, 'ERR_UNKNOWN_NAME', '"exrCodec"'],
    [{ depths: { fileFormat: 'PNG' } }, 'ERR_INVALID_VALUE', 'depths.fileFormat'],
    [{ includeFlows: true, useMotionBlur: true }, 'ERR_INVALID_VALUE', 'motion blur'],
    [{ includeFrames: false }, 'ERR_INVALID_VALUE', 'every output'],
    [{ frameStart: 5, frameEnd: 4 }, 'ERR_OUT_OF_RANGE', 'frameEnd'],
    [{ autoscale: true, maxJobVram: 'lots' }, 'ERR_INVALID_VALUE', 'maxJobVram'],
  ])('%j is refused with %s', (options, code, message) =>
    expect(render(options)).rejects.toEqual(failure(code, message)),
  );

  test('the altered scene never replaces the input', async () => {
    const scene = program('scene.blend', '');
    await expect(renderAnimation(scene, newFolder(), { outputFile: scene, force: true })).rejects.toEqual(
      failure('ERR_FILE_EXISTS', 'input'),
    );
  });

  testOnUnix('a crash is reported with its last words, and a hang ends at the timeout or on abort', async () => {
    await expect(render({ executable: program('crash', 'echo out of memory >&2; exit 7') })).rejects.toEqual(
      failure('ERR_RENDER', /status 7; see .*job-0\.log\n +out of memory/),
    );
    const executable = program('hang', 'exec sleep 600');
    await expect(render({ executable, timeout: 0.05 })).rejects.toEqual(failure('ERR_RENDER', 'timeout'));
    await expect(render({ executable, signal: AbortSignal.timeout(50) })).rejects.toEqual(failure('ABORT_ERR'));
  });

  testOnUnix('autoscale fits jobs into the fullest card', () => {
    const PATH = join(program('nvidia-smi', 'echo 20000; echo 9000'), '..');
    const code = `require('./lib/sim/render/autoscale').countJobs({ jobs: 1, maxJobVram: 3e9 }, {}).then((jobs) => console.log(String(jobs)))`;
    expect(
      execFileSync(process.execPath, ['--require', 'tsx/cjs', '-e', code], {
        cwd: root,
        env: { PATH },
        encoding: 'utf8',
      }),
    ).toBe('3\n');
  });
});

// The shaders of a preview are run by the tests of the viewer's page.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { gradeFiles, gradeImage, previewGrade, readFrames, writeImage } from '../../lib';
import { fixture, useFolders } from '../support/files';
import { makeImage, maxDifference } from '../support/images';
import { failure } from '../support/runtime';

const newFolder = useFolders();
const [shot, reference] = ['coffee.png', 'chelsea.png'].map((name) => fixture('images', name));

function makeVideo(name: string, source: string, ...flags: string[]) {
  const path = join(newFolder(), name);
  execFileSync('ffmpeg', ['-v', 'error', '-f', 'lavfi', '-i', source, '-pix_fmt', 'yuv420p', ...flags, path]);
  return path;
}

test('other options give another shader for the same decoded image', async () => {
  const preview = await previewGrade(shot, { match: reference });
  const [matched, plain, exposed] = await Promise.all(
    [{}, { match: undefined }, { exposure: 1 }].map((changes) => preview.frame(0, changes)),
  );
  expect(plain.image).toBe(matched.image);
  expect(plain.shader.code).not.toBe(matched.shader.code);
  expect(exposed.shader.uniforms).toMatchObject([{ property: 'exposure', value: 1 }]);
  expect(matched).toMatchObject({ colorSpace: 'sRGB', pixelAspect: 1, warnings: [] });
});

test.each([{ regrain: true }, { method: 'idt' }] as const)('a match with %j is run on the CPU', async (options) => {
  const { image, warnings } = await (await previewGrade(shot, { match: reference, ...options })).frame();
  const graded = await gradeImage(shot, { match: reference, ...options, depth: 32 });
  expect(maxDifference(image.data, graded.image.data)).toBe(0);
  expect(warnings).toEqual([]);
});

test('a sequence has its own frame numbers, and the match that grading it has', async () => {
  const folder = newFolder();
  for (const number of [7, 8, 10]) {
    const frame = makeImage(16, 8, 3, 'uint8', (x, y, c) => ((x * (c + 1) + y * number) % 16) / 16);
    await writeImage(join(folder, `f.${String(number).padStart(2, '0')}.png`), frame);
  }
  const [input, ours, theirs] = ['f.##.png', 'ours.json', 'theirs.json'].map((name) => join(folder, name));
  const options = { match: reference, exposure: 0.5, onWarning: () => undefined };
  const preview = await previewGrade(input, options);
  expect(preview.frames).toEqual([7, 8, 10]);
  await expect(preview.frame(9)).rejects.toEqual(failure('ERR_OUT_OF_RANGE', '7 to 10'));
  await preview.writeLut(ours, { frame: 10 });
  await gradeFiles(input, { ...options, output: join(folder, 'out/'), export: theirs });
  expect(readFileSync(ours, 'utf8')).toBe(readFileSync(theirs, 'utf8'));
  await expect(preview.writeLut(ours)).rejects.toEqual(failure('ERR_FILE_EXISTS'));
});

test("a video's frames come in any order, also where it is quicker to seek", async () => {
  const path = makeVideo(
    'long.mp4',
    'testsrc2=size=1280x720:rate=25:duration=4.8',
    ...['-preset', 'ultrafast', '-bf', '2', '-g', '25'],
  );
  const preview = await previewGrade(path);
  expect(preview.frames).toHaveLength(120);
  const wanted = new Map();
  for (const skip of [1, 115])
    for await (const { index, data } of readFrames(path, { skip, limit: 2, depth: 'float32' })) wanted.set(index, data);
  for (const index of [115, 116, 2, 1]) {
    const { data } = (await preview.frame(index)).image as { data: Float32Array };
    expect(
      maxDifference(
        data.map((value) => Math.min(Math.max(value, 0), 1)),
        wanted.get(index),
      ),
    ).toBeLessThan(1e-5);
  }
  await preview.close();
});

test("a video's values above white are kept", async () => {
  const preview = await previewGrade(
    makeVideo('bright.mkv', 'color=size=16x16:duration=0.1,geq=255:128:128', '-c:v', 'ffv1'),
  );
  expect((await preview.frame()).image.data[0]).toBeCloseTo((255 - 16) / 219, 4);
  await preview.close();
});

test('mistakes are refused when it opens', async () => {
  await expect(previewGrade(shot, { view: 'No such view' })).rejects.toEqual(failure('ERR_UNKNOWN_NAME'));
  await expect(previewGrade(shot, { match: 'missing.png' })).rejects.toEqual(failure('ERR_FILE_NOT_FOUND'));
  await expect(previewGrade(fixture('images'))).rejects.toEqual(failure('ERR_INVALID_VALUE', 'folder'));
});

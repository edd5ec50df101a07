import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { readImage } from '../../lib';
import { convertDataset, exportNerfstudio, mergeDatasets, openDataset, toPointCloud } from '../../lib/sim';
import { fixture, useFolders } from '../support/files';
import { maxDifference } from '../support/images';
import { failure } from '../support/runtime';
import { collect, copyOfSample, editJson, parseFile, python, readPly, sampleSet, testWithPython } from './support';

const newFolder = useFolders();

function editedCase(name: string, file: string, edit: (json: Record<string, unknown>) => void) {
  const folder = newFolder();
  cpSync(fixture('sim', name), folder, { recursive: true });
  const json = parseFile(folder, file);
  edit(json);
  writeFileSync(join(folder, file), JSON.stringify(json));
  return folder;
}

describe("NeRF's synthetic layout", () => {
  const edited = (edit: Parameters<typeof editedCase>[2]) => editedCase('nerfsynth', 'transforms_train.json', edit);
  // 16 / tan(0.38), for pictures of 32×24.
  const focal = expect.closeTo(40.0588, 3);

  test('opens, with a camera from the angle and the pictures', async () => {
    const dataset = await openDataset(fixture('sim', 'nerfsynth'));
    expect(dataset.recordOf(5)).toMatchObject({ w: 32, h: 24, fl_x: focal, fl_y: focal, cx: 16, cy: 12 });
    expect((await dataset.readFrame(5)).data).toEqual(
      (await readImage(fixture('sim', 'nerfsynth/images/r_5.png'))).data,
    );
  });

  test('keeps whatever of the camera is stated, and takes a second angle', async () => {
    const path = edited((json) => Object.assign(json, { cx: 15, camera_angle_y: Math.PI / 2 }));
    expect((await openDataset(path)).recordOf(0)).toMatchObject({
      fl_x: focal,
      fl_y: expect.closeTo(12),
      cx: 15,
      cy: 12,
    });
  });

  test('opens when it is long, and after a conversion', async () => {
    const path = edited((json) => (json.frames = Array(2000).fill((json.frames as object[])[1])));
    const { path: database } = await convertDataset(path, { onWarning: () => undefined });
    expect((await openDataset(database)).recordOf(1999)).toMatchObject({ file_path: './images/r_1.png', fl_x: focal });
  });

  test('names an angle that is no angle, and a picture that is missing', async () => {
    await expect(openDataset(edited((json) => (json.camera_angle_x = 45)))).rejects.toEqual(
      failure('ERR_DATASET', 'fl_x'),
    );
    const missing = edited((json) => Object.assign((json.frames as object[])[0], { file_path: 'gone' }));
    await expect(openDataset(missing)).rejects.toEqual(failure('ERR_FILE_NOT_FOUND', 'gone'));
  });
});

describe("visionsim 0.1's arrays", () => {
  testWithPython('numpy')('unpack as NumPy unpacks them, each with its own pose', async () => {
    const folder = fixture('sim', 'vs010');
    const bits = python("print(np.unpackbits(np.load('frames.npy'), axis=2).reshape(6, -1).tolist())", folder);
    const dataset = await openDataset(folder);
    expect((await collect(dataset)).map(({ data }) => [...data])).toEqual(JSON.parse(bits));
    expect(dataset.recordOf(4).transform_matrix![0][3]).toBe(0.4);
  });

  test('are left as stored when bitpack is false', async () => {
    const path = editedCase('vs010', 'transforms.json', (json) => Object.assign(json, { bitpack: false, w: 4 }));
    expect(await (await openDataset(path)).readFrame(5)).toMatchObject({ width: 4, height: 24 });
  });
});

describe('exportNerfstudio', () => {
  const [frames, depths] = ['frames', 'depths'].map(sampleSet);
  const released = (name: string) => fixture('sim', 'released', 'blender3', name);

  // Nerfstudio sorts by path, opens pictures with Pillow, and reads depth with this call and a unit of 0.001.
  const NERFSTUDIO = `import cv2
from PIL import Image
frames = sorted(json.load(open('transforms.json'))['frames'], key=lambda frame: frame['file_path'])
print(json.dumps([{
  'picture': np.array(Image.open(frame['file_path']), dtype='uint8').ravel().tolist(),
  'depth': (cv2.imread(frame['depth_file_path'], cv2.IMREAD_ANYDEPTH).astype(np.float32) * 1e-3).ravel().tolist(),
  'pose': frame['transform_matrix'],
} for frame in frames]))`;

  testWithPython('cv2', 'PIL').each([
    ['one channel, with background', frames, depths],
    ['three channels', released('frames'), released('depths')],
  ])("Nerfstudio's calls read the pictures, the poses and depth of %s", async (_name, colors, depths) => {
    const { path } = await exportNerfstudio(colors, newFolder(), { depths });
    const read = JSON.parse(python(NERFSTUDIO, path));
    const [pictures, source] = [await openDataset(colors), await openDataset(depths)];
    expect(read).toHaveLength(pictures.length);
    for (const [index, { picture, depth, pose }] of read.entries()) {
      const { data, channels } = await source.readFrame(index);
      const metres = [...data].filter((_, i) => i % channels === 0).map((value) => (value < 1e10 ? value : 0));
      // Two roundings of a 32-bit float, at depths below 16.
      expect(maxDifference(depth, metres)).toBeLessThan(2e-6);
      expect(picture).toEqual([...(await pictures.readFrame(index)).data]);
      expect(pose).toEqual(pictures.recordOf(index).transform_matrix);
    }
  });

  test('takes the depth of a merged dataset, and the export gives the same point cloud as its source', async () => {
    const { path } = await exportNerfstudio(sampleSet('combined.json'), newFolder());
    const again = (await exportNerfstudio(path, newFolder())).path;
    const cloud = async (colors: string, depths: string) =>
      readPly((await toPointCloud(colors, join(newFolder(), 'a.ply'), { depths })).path).rows.flat();
    expect(maxDifference(await cloud(again, again), await cloud(frames, depths))).toBeLessThan(1e-5);
  });

  test('keeps masks and varying distortion in each frame, where Nerfstudio looks for them', async () => {
    const input = editJson(copyOfSample('frames_json', newFolder()), (json) => {
      Object.assign(json, { k2: 0, ply_file_path: 'transforms.json' });
      json.frames.forEach((frame: object, k1: number) => Object.assign(frame, { k1, mask_path: '0000/001.png' }));
    });
    const { path } = await exportNerfstudio(input, newFolder());
    const json = parseFile(path, 'transforms.json');
    expect([json.k2, json.frames[3].k1, json.frames[3].k2]).toEqual([undefined, 3, 0]);
    expect([json.ply_file_path, json.frames[3].mask_path].map((file) => existsSync(join(path, file)))).toEqual([
      true,
      true,
    ]);
  });

  test('refuses pictures without poses, and depth from other poses', async () => {
    await expect(exportNerfstudio(join(frames, '0000'), newFolder())).rejects.toEqual(
      failure('ERR_DATASET', 'no metadata'),
    );
    const moved = editJson(copyOfSample('frames_json', newFolder()), (json) => json.frames.reverse());
    await expect(exportNerfstudio(moved, newFolder(), { depths })).rejects.toEqual(
      failure('ERR_DATASET', 'their poses'),
    );
  });

  test('is recommended by a merge that gives Nerfstudio EXR depth', async () => {
    const onWarning = jest.fn();
    for (const name of ['z_path', 'depth_file_path'])
      await mergeDatasets([frames, depths], join(newFolder(), 'a.json'), { names: ['file_path', name], onWarning });
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('exportNerfstudio')]]);
  });
});

import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';

import { animateFiles, probeVideo, readFrames, writeImage } from '../../lib';
import {
  animateDataset,
  colorizeDataset,
  convertDataset,
  emulateImu,
  interpolateDataset,
  mergeDatasets,
  openDataset,
  toPointCloud,
} from '../../lib/sim';
import { useFolders } from '../support/files';
import { failure } from '../support/runtime';
import {
  collect,
  copyOfSample,
  editJson,
  flat,
  parseFile,
  python,
  readPly,
  sampleSet,
  snapshot,
  sqlite,
  testWithNumpy,
  testWithSqlite,
} from './support';

const newFolder = useFolders();
const withSqlite = testWithSqlite();
const edited = (edit: Parameters<typeof editJson>[1], name = 'frames_json') =>
  editJson(copyOfSample(name, newFolder()), edit);
const expectedFrames = async () => (await openDataset(sampleSet('frames_json'))).frames;

describe('openDataset', () => {
  test("reads a database as its JSON twin reads, and leaves the user's files as they were", async () => {
    const path = copyOfSample('frames', newFolder());
    chmodSync(join(path, 'transforms.db'), 0o444);
    const before = snapshot(path);
    const dataset = await openDataset(path);
    expect(dataset.frames).toEqual(await expectedFrames());
    expect([dataset.length, dataset.frameRate, dataset.frames[0].w]).toEqual([6, 25, 44]);
    expect(snapshot(path)).toEqual(before);
  });

  withSqlite('sees changes that are still only in the write-ahead log', async () => {
    const path = copyOfSample('frames', newFolder());
    sqlite(
      join(path, 'transforms.db'),
      '.dbconfig no_ckpt_on_close on',
      'UPDATE _camera SET fps = 50; DELETE FROM _frame WHERE id > 4',
    );
    const before = snapshot(path);
    expect(before['transforms.db']).toBe(snapshot(sampleSet('frames'))['transforms.db']);
    expect(await openDataset(path)).toMatchObject({ length: 4, frameRate: 50 });
    expect(snapshot(path)).toEqual(before);
  });

  withSqlite('reads the early table names, without fps', async () => {
    const path = copyOfSample('frames', newFolder());
    const renames = ['camera', 'data', 'frame'].map((name) => `ALTER TABLE _${name} RENAME TO ${name}`);
    sqlite(join(path, 'transforms.db'), 'ALTER TABLE _camera DROP COLUMN fps', ...renames);
    expect(await openDataset(path)).toMatchObject({ length: 6, frameRate: undefined });
  });

  test('reads JSON as Windows saves it, and a long one', async () => {
    const path = edited((json) => (json.frames = Array(500).fill({ ...json.frames[2], file_path: '0000\\003.png' })));
    const file = join(path, 'transforms.json');
    writeFileSync(file, `\ufeff${JSON.stringify(parseFile(file), undefined, 1).replaceAll('\n', '\r\n')}`, 'utf16le');
    const dataset = await openDataset(path);
    expect([dataset.length, dataset.pathOf(499)]).toEqual([500, join(path, '0000', '003.png')]);
  });

  test('a long file gives each frame its own fields, in any script', async () => {
    const frames = Array.from({ length: 2000 }, (_, i) => ({
      file_path: `кадр 🎞/${i}.png`,
      cx: i / 7,
      note: i % 2 === 0 ? { tags: ['é', i] } : null,
      transform_matrix: [0, 4, 8, 12].map((first) => [0, 1, 2, 3].map((at) => (first + at) / (i + 1))),
    }));
    const camera = { w: 4, h: 3, fl_x: 1, fl_y: 1, cy: 2, rig: { name: 'a' } };
    const folder = newFolder();
    writeFileSync(join(folder, 'transforms.json'), JSON.stringify({ ...camera, frames }));
    const dataset = await openDataset(folder);
    expect(dataset.frames).toEqual(frames.map((frame) => ({ ...camera, ...frame })));
    expect(dataset.recordOf(1999)).toEqual(dataset.frames[1999]);
    expect(() => dataset.recordOf(2000)).toThrow('index must be from 0 to 1999');

    const { path } = await convertDataset(folder, { onWarning: () => undefined });
    const [last, stored] = [frames[1999], (await openDataset(path)).recordOf(1999)];
    expect(stored).toEqual({ ...camera, ...last, rig: undefined, note: undefined });
  });

  test('a key named __proto__ lends a frame nothing', async () => {
    const path = edited((json) => (json.frames[0].placeholder = { offset: -1 }));
    const file = join(path, 'transforms.json');
    writeFileSync(file, readFileSync(file, 'utf8').replace('placeholder', '__proto__'));
    expect((await openDataset(path)).recordOf(0).offset).toBeUndefined();
  });

  test('results saved inside a folder of frames do not join its frames', async () => {
    const folder = join(copyOfSample('frames_json', newFolder()), '0000');
    await interpolateDataset(folder, join(folder, 'fast'));
    expect((await openDataset(folder)).length).toBe(6);
    expect((await openDataset(join(folder, 'fast'))).length).toBe(11);
  });

  test('without frames of its own, a folder stands for those of its subfolders', async () => {
    const folder = newFolder();
    for (const name of ['10', '9']) {
      mkdirSync(join(folder, name));
      writeFileSync(join(folder, name, 'a.jfif'), '');
    }
    expect((await openDataset(folder)).frames).toEqual([{ file_path: '9/a.jfif' }, { file_path: '10/a.jfif' }]);
  });

  test('warns that an array named without its metadata stays packed', async () => {
    const onWarning = jest.fn();
    await openDataset(sampleSet('spad_1bit/0000.npy'), { onWarning });
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('read as stored')]]);
  });

  test('takes loose frames and globs in natural order', async () => {
    const folder = newFolder();
    const names = Array.from({ length: 300 }, (_, i) => `f${i}.png`);
    for (const name of names) writeFileSync(join(folder, name), '');
    expect((await openDataset(folder)).frames.map((frame) => frame.file_path)).toEqual(names);
    expect(await openDataset(sampleSet('spad_1bit'), { pattern: '*.npy' })).toMatchObject({
      length: 6,
      metadataPath: undefined,
    });
    await expect(openDataset(folder, { pattern: '*.exr' })).rejects.toEqual(failure('ERR_FILE_NOT_FOUND', '"*.exr"'));
  });

  test.each<[string, Parameters<typeof editJson>[1]]>([
    ['frames[2]: transform_matrix must be 4 rows', (json) => json.frames[2].transform_matrix[1].pop()],
    ['frames[3]: it has no transform_matrix', (json) => delete json.frames[3].transform_matrix],
    ['frames[1]: it has no file_path', (json) => delete json.frames[1].file_path],
    ['frames[0]: it has no fl_x', (json) => delete json.fl_x],
    ['frames[4]: cx is at the top level too', (json) => (json.frames[4].cx = 3)],
    ['frames[5]: k1 must be in every frame', (json) => (json.frames[5].k1 = 0.1)],
    ['w must be a number, got "44"', (json) => (json.w = '44')],
    ['it lists no frames', (json) => (json.frames = [])],
    ['it has no "frames" list', (json) => delete json.frames],
  ])('says that %s', async (message, edit) => {
    await expect(openDataset(edited(edit))).rejects.toEqual(failure('ERR_DATASET', `transforms.json: ${message}`));
  });

  test('names an unknown key, a damaged database, and the datasets inside a folder', async () => {
    await expect(openDataset(sampleSet('combined.json'), { key: 'depth_path' })).rejects.toEqual(
      failure('ERR_UNKNOWN_NAME', '"depth_file_path"'),
    );
    const path = copyOfSample('frames', newFolder());
    await expect(openDataset(join(path, '..'))).rejects.toEqual(failure('ERR_DATASET', 'holds datasets (frames)'));
    writeFileSync(join(path, 'transforms.db'), 'not a database, though long enough to be taken for one');
    await expect(openDataset(path)).rejects.toEqual(failure('ERR_DATASET', /transforms\.db: .*not a database/));
  });
});

describe('.npy', () => {
  testWithNumpy()(
    'reads what NumPy writes: every type, either byte order, version 2, and bits packed by height',
    async () => {
      const folder = newFolder();
      const types = ['u1', '<u2', '>u2', '<u4', '<u8', 'i1', '>i4', '<i8', '<f2', '<f4', '>f8'];
      const counts = `a = np.arange(24).reshape(2, 2, 2, 3)
for i, t in enumerate(${JSON.stringify(types)}): np.lib.format.write_array(open(f'{i}.npy', 'wb'), a.astype(t), (1 + i % 2, 0))
np.save('fortran.npy', np.asfortranarray(a))
np.save('bits.npy', np.packbits(np.arange(30 * 44).reshape(1, 30, 44, 1) % 7 == 0, axis=1))`;
      python(counts, folder);
      for (const index of types.keys()) {
        const { data } = await (await openDataset(join(folder, `${index}.npy`))).readFrame(1);
        expect([...data]).toEqual(Array.from({ length: 12 }, (_, i) => 12 + i));
      }
      await expect(openDataset(join(folder, 'fortran.npy'))).rejects.toEqual(
        failure('ERR_UNSUPPORTED_FORMAT', 'Fortran'),
      );
      const packed = edited(
        (json) =>
          (json.frames = [{ ...json.frames[0], file_path: join(folder, 'bits.npy'), offset: 0, bitpack_dim: 1 }]),
      );
      const [{ data }] = await collect(await openDataset(packed));
      expect([...data]).toEqual(Array.from({ length: 30 * 44 }, (_, i) => Number(i % 7 === 0)));
    },
  );

  test('scales counts so that bitplanes is white', async () => {
    const dataset = await openDataset(sampleSet('spad_summed'));
    const [counts, scaled] = [await dataset.readFrame(0), await dataset.readFrame(0, { countsAs: 'uint8' })];
    expect([...scaled.data]).toEqual([...counts.data].map((count) => Math.round(count * (255 / 300))));
  });

  test('names a file that is cut short, an offset past its end, and a width that does not fit', async () => {
    const read = async (path: string) => collect(await openDataset(path));
    await expect(read(edited((json) => (json.frames[5].offset = 2), 'spad_1bit'))).rejects.toEqual(
      failure('ERR_DATASET', /0001\.npy.*offset 2/),
    );
    await expect(read(edited((json) => (json.w = 60), 'spad_1bit'))).rejects.toEqual(failure('ERR_DATASET', '60 bits'));
    const path = copyOfSample('spad_1bit', newFolder());
    truncateSync(join(path, '0001.npy'), 700);
    await expect(read(path)).rejects.toEqual(failure('ERR_FILE_PARSE', '0001.npy: it is cut short'));
  });
});

describe('convertDataset', () => {
  test('in place gives the expected JSON, keeps the database, and the folder still opens', async () => {
    const path = copyOfSample('frames', newFolder());
    await convertDataset(path);
    expect(parseFile(path, 'transforms.json')).toEqual(parseFile(sampleSet('frames_json'), 'transforms.json'));
    expect(snapshot(path)).toMatchObject(snapshot(sampleSet('frames')));
    expect((await openDataset(path)).length).toBe(6);
    await expect(convertDataset(join(path, 'transforms.db'))).rejects.toEqual(failure('ERR_FILE_EXISTS'));
    editJson(path, (json) => json.frames.pop());
    await expect(openDataset(path)).rejects.toEqual(failure('ERR_DATASET', 'name the one to use'));
    await convertDataset(join(path, 'transforms.db'), { force: true });
    expect((await openDataset(path)).length).toBe(6);
  });

  test('to a folder copies the tree with only the new metadata, and names keys that are lost', async () => {
    const [output, onWarning] = [newFolder(), jest.fn()];
    await convertDataset(sampleSet('spad_1bit'), output, { onWarning });
    expect(readdirSync(output)).toEqual(['0000.npy', '0001.npy', 'transforms.db']);
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('no column for bitplanes')]]);
    expect(await collect(await openDataset(output))).toEqual(await collect(await openDataset(sampleSet('spad_1bit'))));
  });

  withSqlite("writes a database that sqlite3 finds sound, with the peer's schema and rows", async () => {
    const { path } = await convertDataset(sampleSet('frames_json'), newFolder());
    const theirs = join(copyOfSample('frames', newFolder()), 'transforms.db');
    const content = (file: string) =>
      sqlite(
        file,
        '.schema',
        'SELECT * FROM _camera',
        'SELECT * FROM _data',
        'SELECT data_id, camera_id FROM _frame',
      ).replace(/\s+/g, ' ');
    expect(content(path)).toBe(content(theirs));
    const facts =
      'PRAGMA integrity_check; PRAGMA foreign_key_check; PRAGMA journal_mode; SELECT min(id), max(id) FROM _frame';
    expect(sqlite(path, facts)).toBe('ok\nwal\n0|5');
  });

  withSqlite("a replaced database is not haunted by the old one's log", async () => {
    const path = copyOfSample('frames', newFolder());
    await convertDataset(path);
    sqlite(join(path, 'transforms.db'), '.dbconfig no_ckpt_on_close on', 'DELETE FROM _frame WHERE id > 1');
    await convertDataset(join(path, 'transforms.json'), { force: true });
    expect(sqlite(join(path, 'transforms.db'), 'SELECT count(*) FROM _frame')).toBe('6');
  });

  test('force into a folder that holds the input deletes nothing', async () => {
    const parent = newFolder();
    const path = copyOfSample('frames', parent);
    writeFileSync(join(parent, 'notes.txt'), 'mine');
    const before = snapshot(parent);
    await convertDataset(path, parent, { force: true });
    expect(snapshot(parent)).toMatchObject(before);
    await expect(convertDataset(path, path, { force: true })).rejects.toEqual(
      failure('ERR_FILE_EXISTS', "input's own folder"),
    );
  });
});

test('paths that leave the dataset are read, and nothing is written outside the output', async () => {
  const root = newFolder();
  const path = copyOfSample('frames_json', join(root, 'a'));
  cpSync(join(path, '0000'), join(root, 'elsewhere'), { recursive: true });
  editJson(path, ({ frames }) => {
    frames[1].file_path = '../../elsewhere/002.png';
    frames[2].file_path = join(root, 'elsewhere', '003.png');
  });
  const before = snapshot(root);
  const output = (name: string) => join(root, 'out', 'deep', 'down', name);
  await convertDataset(path, output('converted'));
  await interpolateDataset(path, output('finer'));
  await colorizeDataset(join(path, 'transforms.json'), output('drawn'), { kind: 'tonemap' });
  const outside = Object.entries(snapshot(root)).filter(
    ([name]) => !/^out\/deep\/down\/(converted|finer|drawn)\//.test(name),
  );
  expect(Object.fromEntries(outside)).toEqual(before);
  expect(await collect(await openDataset(output('converted')))).toHaveLength(6);
  expect(await collect(await openDataset(output('finer')))).toHaveLength(11);
});

describe('mergeDatasets', () => {
  const names = ['file_path', 'depth_file_path'];

  test('gives the expected file', async () => {
    const folder = newFolder();
    const inputs = ['frames', 'depths'].map((name) => copyOfSample(name, folder));
    await mergeDatasets(inputs, join(folder, 'combined.json'), { names, onWarning: () => undefined });
    expect(parseFile(folder, 'combined.json')).toEqual(parseFile(sampleSet('combined.json')));
  });

  test('keeps unknown keys, at the top if all frames share them', async () => {
    const path = edited((json) => {
      json.aabb = [[0, 1]];
      json.frames.forEach((frame: object, index: number) =>
        Object.assign(frame, { sharpness: index, rig: { name: 'a' } }),
      );
    });
    const merged = parseFile((await mergeDatasets([path], join(path, 'sub', 'all.json'))).path);
    expect(merged).toMatchObject({ aabb: [[0, 1]], rig: { name: 'a' } });
    expect(merged.frames[4]).toEqual({
      file_path: '../0000/005.png',
      sharpness: 4,
      transform_matrix: expect.any(Array),
    });
  });

  test.each<[string, () => string, string[] | undefined]>([
    ['file_path is taken', () => sampleSet('depths'), undefined],
    ['has 5', () => edited((json) => json.frames.pop()), names],
    ['frames[3]: their poses', () => edited((json) => (json.frames[3].transform_matrix[0][3] += 0.001)), names],
    ['cx is 22 and 21', () => edited((json) => (json.cx = 21)), names],
    ['has offset', () => sampleSet('spad_1bit'), names],
    ['several path keys', () => sampleSet('combined.json'), names],
  ])('says that %s', async (message, other, names) => {
    const merging = mergeDatasets([sampleSet('frames_json'), other()], join(newFolder(), 'all.json'), { names });
    await expect(merging).rejects.toEqual(failure('ERR_DATASET', message));
  });
});

describe('toPointCloud', () => {
  const [colors, depths, points] = ['frames', 'depths', 'points'].map(sampleSet);
  const cloud = async (options: object, from = colors) =>
    readPly((await toPointCloud(from, join(newFolder(), 'a.ply'), options)).path);

  test('text and binary hold the same points under the documented header, and points win over depths', async () => {
    const [text, binary] = [await cloud({ points, binary: false }), await cloud({ points, depths })];
    expect(text.rows).toEqual(binary.rows);
    expect(binary.header.join('|')).toBe(
      `ply|format binary_little_endian 1.0|element vertex ${binary.rows.length}|property float x|property float y|property float z|` +
        'property uchar red|property uchar green|property uchar blue|end_header',
    );
  });

  test('a merged dataset gives both its colours and its depths', async () => {
    const merged = sampleSet('combined.json');
    expect(await cloud({ depths: merged }, merged)).toEqual(await cloud({ depths }));
  });

  test('skips a frame of another size with a warning, and leaves no file without points', async () => {
    const [path, onWarning] = [copyOfSample('frames', newFolder()), jest.fn()];
    await writeImage(join(path, '0000', '002.png'), flat(0, 8, 8, 3), { force: true });
    expect((await cloud({ depths, p: 1, onWarning }, path)).rows.length).toBeLessThan(3970 * 0.85);
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('002.exr was skipped')]]);
    const folder = newFolder();
    await expect(toPointCloud(colors, join(folder, 'a.ply'), { depths, p: 0 })).rejects.toEqual(
      failure('ERR_NO_PIXELS'),
    );
    expect(readdirSync(folder)).toEqual([]);
  });
});

describe('interpolateDataset', () => {
  test('names frames after their sources, copies those exactly, and raises the true rate', async () => {
    const { path, frames } = await interpolateDataset(sampleSet('frames'), newFolder(), { factor: 4 });
    const dataset = await openDataset(path);
    expect([frames, dataset.length, dataset.frameRate]).toEqual([21, 21, 100]);
    expect([0, 3, 4, 20].map((index) => dataset.frames[index].file_path)).toEqual([
      '0000/001_00.png',
      '0000/001_03.png',
      '0000/002_00.png',
      '0000/006_00.png',
    ]);
    expect(readFileSync(dataset.pathOf(4))).toEqual(readFileSync(sampleSet('frames/0000/002.png')));
  });

  test('writes no metadata for a glob, and refuses arrays', async () => {
    const output = newFolder();
    await interpolateDataset(sampleSet('frames'), output, { pattern: '**/00[12].png' });
    expect(Object.keys(snapshot(output))).toEqual(['0000/001_00.png', '0000/001_01.png', '0000/002_00.png']);
    await expect(interpolateDataset(sampleSet('spad_1bit'), newFolder())).rejects.toEqual(
      failure('ERR_UNSUPPORTED_FORMAT'),
    );
  });

  test('names a scaled pose and a missing frame before making anything', async () => {
    const output = join(newFolder(), 'out');
    const scaled = edited((json) => json.frames[2].transform_matrix.forEach((row: number[]) => (row[0] *= 2)));
    await expect(interpolateDataset(scaled, output)).rejects.toEqual(
      failure('ERR_DATASET', 'transform_matrix of frames[2]'),
    );
    rmSync(join(scaled, '0000', '005.png'));
    await expect(interpolateDataset(scaled, output)).rejects.toEqual(failure('ERR_FILE_NOT_FOUND', '005.png'));
    expect(existsSync(output)).toBe(false);
  });
});

describe('animateDataset', () => {
  test('shows each set bit as white, and steps evenly from one dataset into the next', async () => {
    const [bits, video] = [await openDataset(sampleSet('spad_1bit')), join(newFolder(), 'a.mp4')];
    const written = await animateDataset([bits, sampleSet('spad_1bit')], video, { every: 4, fps: 10, crf: 0 });
    expect([written, (await probeVideo(video)).fps]).toEqual([{ width: 44, height: 30, frames: 3 }, 10]);
    const shown = await collect(readFrames(video));
    for (const [at, index] of [0, 4, 2].entries()) {
      const expected = await bits.readFrame(index, { countsAs: 'uint8' });
      // Green is most of luma, which is not subsampled. Another frame's noise would agree in about half.
      const agreeing = shown[at].data.filter((v, i) => i % 3 === 1 && v > 127 === expected.data[i] > 127);
      expect(agreeing.length / (44 * 30)).toBeGreaterThan(0.95);
    }
  });

  test.each([
    ['animateDataset', animateDataset],
    ['animateFiles', animateFiles],
  ])('%s with compatible writes 8-bit H.264, even if 10 bits are asked for', async (_name, animate) => {
    const video = join(newFolder(), 'a.mp4');
    await animate(sampleSet('frames_json'), video, { bits: 10, compatible: true, preset: 'ultrafast' });
    expect(await probeVideo(video)).toMatchObject({ codec: 'h264', pixelFormat: 'yuv420p' });
  });

  test('takes the key of a merged dataset, and reports rising progress', async () => {
    const [video, onProgress] = [join(newFolder(), 'a.mp4'), jest.fn()];
    await animateDataset(sampleSet('combined.json'), video, { key: 'file_path', onProgress });
    expect(await probeVideo(video)).toMatchObject({ frames: 6, fps: 25 });
    expect(onProgress.mock.calls.flat()).toEqual([1, 2, 3, 4, 5, 6, 7].map((done) => done / 7));
  });

  test('names a missing frame or an unknown option, and writes nothing', async () => {
    const [path, folder] = [copyOfSample('frames_json', newFolder()), newFolder()];
    const video = join(folder, 'a.mp4');
    await expect(animateDataset(path, video, { vcodec: 'libx265' } as never)).rejects.toEqual(
      failure('ERR_UNKNOWN_NAME', '"codec"'),
    );
    await expect(animateDataset([], video)).rejects.toEqual(failure('ERR_INVALID_VALUE', 'input'));
    rmSync(join(path, '0000', '006.png'));
    await expect(animateDataset(path, video)).rejects.toEqual(failure('ERR_FILE_NOT_FOUND', '006.png'));
    expect(readdirSync(folder)).toEqual([]);
  });
});

test("an IMU warns if its default step is not the dataset's", async () => {
  const onWarning = jest.fn();
  await emulateImu(sampleSet('frames_json'), { dt: 0.00125, onWarning });
  await emulateImu(
    edited((json) => (json.keyframe_scale = 32)),
    { onWarning },
  );
  await emulateImu(sampleSet('frames_json'), { onWarning });
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining('has poses 0.04 s apart')]]);
});

test("an IMU's output never replaces a frame of its dataset, and a picture's extension is no path", async () => {
  const dataset = copyOfSample('frames_json', newFolder());
  const replacing = emulateImu(dataset, join(dataset, '0000', '001.png'), { dt: 0.04, force: true });
  await expect(replacing).rejects.toEqual(failure('ERR_FILE_EXISTS', 'also an input'));
  const escaping = colorizeDataset(sampleSet('depths'), newFolder(), { kind: 'depth', ext: '/../x.png' });
  await expect(escaping).rejects.toEqual(failure('ERR_INVALID_VALUE', 'ext'));
});

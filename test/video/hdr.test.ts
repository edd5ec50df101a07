import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import {
  createBarcode,
  extractFrames,
  gradeFiles,
  type GradeFilesOptions,
  type Image,
  meanColor,
  probeVideo,
  readImage,
  transformVideo,
} from '../../lib';
import { fixture, useFolders } from '../support/files';
import { maxDifference } from '../support/images';
import { allFrames, ffmpeg, ffprobe, firstFrame, grade, pixelAt, videoOf, y4m } from './clips';

const folder = useFolders()();
const at = (name: string) => join(folder, name);
const clip = (name: string) => fixture('video', name);
const ORIGINAL_MEAN = [149, 122, 113];
const ORDINARY = { pix_fmt: 'yuv420p', color_space: 'bt709', color_primaries: 'bt709', color_transfer: 'bt709' };
const sideDataOf = (path: string) =>
  JSON.stringify(ffprobe(path, 'frame_side_data:stream_side_data', '-select_streams', 'v', '-read_intervals', '%+#1'));

/** The mean difference over the samples that are midtones in the original. */
function midtoneError(image: Image, original: Image) {
  const errors = Array.from(original.data).flatMap((code, i) =>
    code > 40 && code < 180 ? [Math.abs(image.data[i] - code)] : [],
  );
  return errors.reduce((sum, error) => sum + error) / errors.length;
}

/** SMPTE ST 2084, as a 10-bit code of limited range. */
function pqCode(nits: number) {
  const power = (nits / 10000) ** 0.1593017578125;
  return Math.round(64 + 876 * ((0.8359375 + 18.8515625 * power) / (1 + 18.6875 * power)) ** 78.84375);
}

/** Grey bands 32 pixels wide, at these nits. */
function pqBands(name: string, nits: number[], settings: string) {
  const width = 32 * nits.length;
  const codes = Uint16Array.from({ length: width * 48 }, (_, i) =>
    i < width * 32 ? pqCode(nits[(i % width) >> 5]) : 512,
  );
  const raw = y4m(at(`${name}.y4m`), `W${width} H32 C420p10`, [new Uint8Array(codes.buffer)]);
  const tags = 'setparams=range=tv:colorspace=bt2020nc:color_primaries=bt2020:color_trc=smpte2084';
  ffmpeg([
    '-i',
    raw,
    '-vf',
    tags,
    '-c:v',
    'libx265',
    '-x265-params',
    `log-level=error:lossless=1${settings}`,
    at(`${name}.mp4`),
  ]);
  return at(`${name}.mp4`);
}

describe.each(['hlg.mov', 'pq.mp4'])('%s', (name) => {
  test('becomes ordinary video that is close to its SDR original, and has no HDR metadata', async () => {
    const output = at(`${name}.mp4`);
    expect(await grade(clip(name), output, { to: 'Rec.709' })).toEqual([]);
    expect(videoOf(output)).toMatchObject({ codec_name: 'h264', ...ORDINARY });
    expect(sideDataOf(output)).not.toMatch(/mastering|light level|dolby|dovi/i);
    expect(midtoneError(await firstFrame(output), await firstFrame(clip('sdr.mp4')))).toBeLessThan(6);
  });

  test('gives a barcode and stills close to the original when asked, and otherwise names the option', async () => {
    const onWarning = jest.fn();
    const { samples } = await createBarcode(clip(name), { toneMap: true, onWarning });
    expect(maxDifference(samples.data.subarray(0, 3), ORIGINAL_MEAN)).toBeLessThan(8);
    const [still] = await extractFrames(clip(name), at(`${name} stills`), { toneMap: true, limit: 1, onWarning });
    const image = await readImage(still);
    expect(image.data).toBeInstanceOf(Uint8Array);
    expect(maxDifference(await meanColor(image), samples.data.subarray(0, 3))).toBeLessThanOrEqual(1);
    expect(onWarning).not.toHaveBeenCalled();
    await createBarcode(clip(name), { onWarning });
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('--tone-map')]]);
  });
});

test('a rotated HLG phone clip becomes an upright SDR file with its sound', async () => {
  await grade(clip('phone.mov'), at('phone.mp4'), { to: 'Rec.709' });
  expect(await probeVideo(at('phone.mp4'))).toMatchObject({
    width: 180,
    height: 320,
    rotation: 0,
    frames: 10,
    hasAudio: true,
  });
  expect(videoOf(at('phone.mp4'))).toMatchObject(ORDINARY);
  expect(midtoneError(await firstFrame(at('phone.mp4')), await firstFrame(clip('rot90.mp4')))).toBeLessThan(6);
});

test.each<[GradeFilesOptions, object]>([
  [{ to: 'sRGB' }, { ...ORDINARY, color_transfer: 'iec61966-2-1' }],
  [{ display: 'sRGB' }, { ...ORDINARY, color_transfer: 'iec61966-2-1' }],
  [{ from: 'Rec.2100 HLG', to: 'Rec.709' }, ORDINARY],
  [
    { to: 'Rec.709', bits: 10 },
    { ...ORDINARY, pix_fmt: 'yuv420p10le' },
  ],
])('HLG with %j', async (options, stream) => {
  await grade(clip('hlg.mov'), at('sdr.mp4'), options);
  expect(videoOf(at('sdr.mp4'))).toMatchObject(stream);
});

test('the exported grade is the one that the video went through', async () => {
  await grade(clip('pq.mp4'), at('direct.mp4'), { to: 'Rec.709', export: at('grade.json') });
  const transform = JSON.parse(readFileSync(at('grade.json'), 'utf8'));
  await transformVideo(clip('pq.mp4'), at('replayed.mp4'), transform, { crf: 0, preset: 'ultrafast' });
  expect(videoOf(at('replayed.mp4'))).toMatchObject(ORDINARY);
  expect((await firstFrame(at('replayed.mp4'))).data).toEqual((await firstFrame(at('direct.mp4'))).data);
  const { export: lut } = await gradeFiles(clip('pq.mp4'), { to: 'Rec.709', export: at('grade.cube'), size: 65 });
  expect(lut?.path).toBe(at('grade.cube'));
  await grade(clip('pq.mp4'), at('baked.mp4'), {
    lut: at('grade.cube'),
    tags: { primaries: 'bt709', transfer: 'bt709' },
    bits: 8,
  });
  expect(midtoneError(await firstFrame(at('baked.mp4')), await firstFrame(at('direct.mp4')))).toBeLessThan(1);
});

describe('the peak', () => {
  const NITS = [20, 203, 600, 1000, 2000, 4000];
  const DISPLAY = ':master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(40000000,1)';
  const bandsOf = (image: Image) => NITS.map((_, i) => pixelAt(image, 32 * i + 16, 16)[1]);

  test.each([
    ['MaxCLL', `${DISPLAY}:max-cll=2000,100`, {}, 2000],
    ['the mastering display', DISPLAY, {}, 4000],
    ['the default', '', {}, 1000],
    ['the option', DISPLAY, { peak: 600 }, 600],
    ['MaxCLL under --from', ':max-cll=2000,100', { from: 'Rec.2100 PQ' }, 2000],
  ])('from %s becomes white, and highlights below it stay apart', async (name, settings, options, peak) => {
    const input = pqBands(name, NITS, settings);
    await grade(input, at('bands.mp4'), { ...options, to: 'Rec.709' });
    const bands = bandsOf(await firstFrame(at('bands.mp4')));
    const last = NITS.indexOf(peak);
    // Below the knee, 203 nits are white on a display of gamma 2.4.
    expect(Math.abs(bands[0] - 255 * (20 / 203) ** (1 / 2.4))).toBeLessThan(2);
    expect(bands.slice(last)).toEqual(Array(NITS.length - last).fill(255));
    expect(bands[last - 2]).toBeLessThan(255);
    expect(bands).toEqual([...bands].sort((a, b) => a - b));
    if ('from' in options) return;
    const [frame] = await allFrames(input, { ...options, toneMap: true });
    expect(maxDifference(bandsOf(frame), bands)).toBeLessThanOrEqual(1);
  });

  test('is reported', async () => {
    expect(await probeVideo(clip('pq.mp4'))).toMatchObject({ hdr: 'pq', peakNits: 1000 });
  });
});

// The signals of reference white are those of ITU-R BT.2408, table 1.
test.each([
  ['Rec.2100 PQ', 'smpte2084', 0.58],
  ['Rec.2100 HLG', 'arib-std-b67', 0.75],
])('SDR white becomes 203 nits in %s', async (to, transfer, signal) => {
  await grade(clip('super.mp4'), at('hdr.mp4'), { to, codec: 'libx265' });
  expect(videoOf(at('hdr.mp4'))).toMatchObject({
    pix_fmt: 'yuv420p10le',
    color_space: 'bt2020nc',
    color_transfer: transfer,
  });
  expect(pixelAt(await firstFrame(at('hdr.mp4'), { depth: 'float32' }), 235, 16)[1]).toBeCloseTo(signal, 2);
});

test.each([
  ['hlg.mov', 'Rec.709', 1],
  ['hlg.mov', 'Rec.2100 PQ', 1],
  ['sdr.mp4', 'Rec.2100 HLG', 1],
  ['sdr.mp4', 'Rec.2020', 1],
  ['hlg.mov', 'Rec.2100 HLG', 0],
  ['sdr.mp4', 'S-Log3 S-Gamut3', 0],
])('%s with --from %s gets %d warning of a contradiction', async (name, from, count) => {
  const warnings = await grade(clip(name), at('named.mp4'), { from, to: 'sRGB' });
  expect(warnings.filter((text) => text.includes('as --from says'))).toHaveLength(count);
});

describe('HDR that stays HDR', () => {
  const cdl = { type: 'cdl', slope: 0.9 } as const;

  test.each(['libx265', 'libx264'] as const)(
    'keeps its mastering display in %s, and loses its light levels with a warning',
    async (codec) => {
      const warnings = await grade(clip('pq.mp4'), at('still.mp4'), { cdl, codec });
      // The primaries G, B and R, the white point and 1000 nits, as the SEI message has them.
      const display = Buffer.from('33c286c41d4c0bb884d03e803d13404200989680', 'hex');
      expect(readFileSync(at('still.mp4')).includes(display)).toBe(true);
      expect(sideDataOf(at('still.mp4'))).not.toMatch(/"max_content":[1-9]/);
      expect(warnings).toContainEqual(expect.stringContaining('MaxCLL'));
      expect(warnings.some((text) => text.includes('10-bit 4:2:0 H.264'))).toBe(codec === 'libx264');
    },
  );

  test('warns where the mastering display cannot be kept', async () => {
    const warnings = await grade(clip('pq.mp4'), at('still.mkv'), { cdl, codec: 'ffv1' });
    expect(warnings).toContainEqual(expect.stringContaining('mastering display is not kept'));
  });

  test('is 10-bit H.265 when it is to be compatible', async () => {
    await grade(clip('hlg.mov'), at('still.mp4'), { cdl, compatible: true });
    expect(videoOf(at('still.mp4'))).toMatchObject({
      codec_name: 'hevc',
      profile: 'Main 10',
      color_transfer: 'arib-std-b67',
    });
  });
});

import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';

import {
  type Frame,
  gradeFiles,
  type GradeFilesOptions,
  type Image,
  readFrames,
  type ReadFramesOptions,
} from '../../lib';

export function ffmpeg(args: string[], input?: Uint8Array) {
  return execFileSync('ffmpeg', ['-v', 'error', '-y', ...args], { input, maxBuffer: 1 << 28 });
}

export function ffprobe(path: string, entries: string, ...more: string[]) {
  return JSON.parse(
    execFileSync('ffprobe', ['-v', 'error', '-show_entries', entries, '-of', 'json', ...more, path]).toString(),
  );
}

export function frameTimes(path: string): number[] {
  const { packets } = ffprobe(path, 'packet=pts_time', '-select_streams', 'v');
  return packets.map((packet: { pts_time: string }) => Number(packet.pts_time)).sort((a: number, b: number) => a - b);
}

export const LOSSLESS = ['-c:v', 'libx264', '-qp', '0', '-preset', 'ultrafast'];

/** A clip from one of ffmpeg's sources. */
export function generate(path: string, source: string, ...options: string[]) {
  ffmpeg(['-f', 'lavfi', '-i', source, ...options, path]);
  return path;
}

/** The same video, tagged as turned anticlockwise. Newer versions of ffmpeg set that with an option. */
export function turnedCopy(input: string, degrees: number, path: string) {
  const turn = ffmpeg(['-h', 'long']).includes('-display_rotation')
    ? ['-display_rotation', `${degrees}`, '-i', input]
    : ['-i', input, '-metadata:s:v', `rotate=${degrees}`];
  ffmpeg([...turn, '-c', 'copy', path]);
  return path;
}

/** 8-bit RGB images, stored exactly. */
export function losslessClip(path: string, images: Image[], fps = 10) {
  const size = `${images[0].width}x${images[0].height}`;
  const pixels = Buffer.concat(images.map(({ data }) => data as Uint8Array));
  ffmpeg(['-f', 'rawvideo', '-pix_fmt', 'rgb24', '-s', size, '-r', `${fps}`, '-i', '-', '-c:v', 'png', path], pixels);
  return path;
}

/** A file that ffmpeg reads as it is, from whole frames of planar codes. */
export function y4m(path: string, header: string, frames: Uint8Array[]) {
  writeFileSync(
    path,
    Buffer.concat([
      Buffer.from(`YUV4MPEG2 F10:1 ${header}\n`),
      ...frames.flatMap((frame) => [Buffer.from('FRAME\n'), frame]),
    ]),
  );
  return path;
}

export async function allFrames(path: string, options?: ReadFramesOptions) {
  const frames: Frame[] = [];
  for await (const frame of readFrames(path, options)) frames.push(frame);
  return frames;
}

export async function firstFrame(path: string, options?: ReadFramesOptions) {
  return (await allFrames(path, { onWarning: () => undefined, ...options, limit: 1 }))[0];
}

export function videoOf(path: string) {
  return ffprobe(path, 'stream', '-select_streams', 'v').streams[0];
}

/** Grades one video with no loss in the encoder, and resolves to the warnings. */
export async function grade(input: string, output: string, options: GradeFilesOptions) {
  const warnings: string[] = [];
  const onWarning = (message: string) => void warnings.push(message);
  const { files } = await gradeFiles(input, {
    crf: 0,
    preset: 'ultrafast',
    force: true,
    ...options,
    output,
    onWarning,
  });
  expect(files).toEqual([{ input, output, status: 'done' }]);
  return warnings;
}

export function pixelAt({ data, width, channels }: Image, x: number, y: number) {
  return Array.from(data.subarray((y * width + x) * channels, (y * width + x + 1) * channels));
}

/** The first frame as ffmpeg shows it, going by the file's own tags. */
export function shownByFfmpeg(path: string) {
  return ffmpeg([
    '-i',
    path,
    '-frames:v',
    '1',
    '-sws_flags',
    'accurate_rnd+full_chroma_int',
    '-pix_fmt',
    'rgb24',
    '-f',
    'rawvideo',
    '-',
  ]);
}

/** Whether or not they keep this process alive. */
export function runningChildren() {
  const { libuv } = process.report.getReport() as { libuv: { type: string; is_active: boolean }[] };
  return libuv.filter(({ type, is_active: isActive }) => type === 'process' && isActive).length;
}

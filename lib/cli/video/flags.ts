import { type Command, Option } from 'commander';

import type { InterpolationOptions, VideoCodec, VideoOutputOptions, WrittenVideo } from '../../video';
import { printJson, printLine } from '../print';
import { choicesOf, integerFlag, numberFlag } from '../session';
import { countOf } from '../words';

// Flags are named as the library's options are, so they can be spread into a call.

const CODECS = choicesOf<VideoCodec>({ libx264: true, libx265: true, 'libvpx-vp9': true, prores_ks: true, ffv1: true });
const PRESETS = choicesOf<VideoOutputOptions['preset']>({
  ultrafast: true,
  superfast: true,
  veryfast: true,
  faster: true,
  fast: true,
  medium: true,
  slow: true,
  slower: true,
  veryslow: true,
});
const INTERPOLATION_METHODS = choicesOf<InterpolationOptions['method']>({ dis: true, rife: true });

export const multipleFlag = integerFlag({ min: 1, max: 1024 });

export interface OutputFlags extends Pick<VideoOutputOptions, 'codec' | 'crf' | 'preset' | 'compatible' | 'force'> {
  output: string;
  json?: boolean;
}

export function addCodecFlags(command: Command, defaultCrf: number): Command {
  return command
    .addOption(
      new Option('--vcodec, --codec <encoder>', 'the video encoder (default: libx264, or libvpx-vp9 in WebM)').choices(
        CODECS,
      ),
    )
    .option(
      '--crf <0-51>',
      `the video's quality; lower is better (default: ${defaultCrf})`,
      integerFlag({ min: 0, max: 51 }),
    )
    .addOption(
      new Option(
        '--preset <speed>',
        'the H.264 and H.265 speed preset; slower ones make smaller files (default: medium)',
      ).choices(PRESETS),
    )
    .option('--compatible', 'write video that plays everywhere: 4:2:0, and 8 bits unless it is HDR');
}

export function addResultFlags(command: Command): Command {
  return command.option('--force', 'replace existing files').option('--json', 'print the result as JSON');
}

export function addOutputFlags(command: Command, defaultName?: string): Command {
  const output = new Option('-o, --output <file>', 'an .mp4, .mov, .mkv or .webm file');
  command.addOption(defaultName === undefined ? output.makeOptionMandatory() : output.default(defaultName));
  return addResultFlags(addCodecFlags(command, 22));
}

export function addDamageFlag(command: Command): Command {
  return command.option('--ignore-errors', 'use what can be recovered from a damaged video');
}

export function addSelectionFlags(command: Command): Command {
  return addDamageFlag(command)
    .option('--skip <frames>', 'skip this many frames at the start', integerFlag({ min: 0 }))
    .option('--every <n>', 'take every n-th frame', integerFlag({ min: 1 }))
    .option('--limit <frames>', 'take at most this many frames', integerFlag({ min: 1 }));
}

export function addToneMapFlags(command: Command): Command {
  return command
    .option('--tone-map', 'convert HDR video to Rec.709 first')
    .option(
      '--peak <nits>',
      "the video's peak luminance, for --tone-map (default: from its metadata, or 1000)",
      numberFlag({ min: 1, max: 10000 }),
    );
}

export function addInterpolationFlags(command: Command): Command {
  return command
    .option(
      '-n, --factor <n>',
      'multiply the frame count by this power of two; N frames become n × (N - 1) + 1 (default: 2)',
      integerFlag(),
    )
    .addOption(
      new Option(
        '--method <method>',
        'dis uses optical flow, and rife uses --model (default: rife with --model, otherwise dis)',
      ).choices(INTERPOLATION_METHODS),
    )
    .option('--model <file>', 'a RIFE model, as an ONNX file')
    .option(
      '--detect-cuts',
      'repeat a frame at a cut instead of blending two shots (default: on, unless --model is given)',
    )
    .option('--no-detect-cuts', 'always interpolate, even at a cut');
}

export function printWritten({ output, json }: OutputFlags, written: WrittenVideo): void {
  if (json) printJson({ output, ...written });
  else printLine(`${output}: ${written.width}×${written.height}, ${countOf(written.frames, 'frame')}`);
}

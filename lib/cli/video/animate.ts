import { type Command, Option } from 'commander';

import { animateFiles } from '../../tools';
import { withProgress } from '../progress';
import { addExamples, integerFlag, numberFlag, type Session } from '../session';
import { addOrderFlags } from '../sim-command';
import { addOutputFlags, multipleFlag, type OutputFlags, printWritten } from './flags';

interface AnimateFlags extends OutputFlags {
  pattern?: string;
  key?: string;
  sortByPath?: boolean;
  fps?: number;
  every?: number;
  multiple?: number;
  bits: '8' | '10';
  background?: string;
  stripAlpha?: boolean;
}

function rateFlag(text: string): number {
  const [, frames, seconds] = /^(\d+)\/(\d+)$/.exec(text) ?? [];
  return numberFlag({ min: 0.001, max: 100_000 })(
    frames === undefined ? text : String(Number(frames) / Number(seconds)),
  );
}

async function animate(paths: string[], flags: AnimateFlags, session: Session): Promise<void> {
  const background = flags.background ?? (flags.stripAlpha ? 'black' : undefined);
  const options = { ...flags, ...session, background, bits: flags.bits === '10' ? 10 : 8 } as const;
  printWritten(
    flags,
    await withProgress('Encoding', (onProgress) => animateFiles(paths, flags.output, { ...options, onProgress })),
  );
}

export function addAnimate(video: Command, session: Session): void {
  const command = video
    .command('animate')
    .description('Encode images as a video')
    .argument('<inputs...>', 'images, .npy arrays or a folder of them, in natural order; or a dataset')
    .option('--pattern <glob>', 'which files of a folder to read (default: those of its dataset, or else all)')
    .option('--key <name>', 'which paths of a merged dataset to read')
    .option('--fps <rate>', "the frame rate, such as 24 or 30000/1001 (default: the dataset's, or else 25)", rateFlag)
    .option('--step, --every <n>', 'take every n-th image', integerFlag({ min: 1 }))
    .option('--multiple <n>', 'pad the width and height to a multiple of this (default: 2)', multipleFlag)
    .addOption(new Option('--bits <bits>', "the video's bits per sample").choices(['8', '10']).default('8'))
    .option('--strip-alpha', 'the same as --background black; with neither, alpha is ignored')
    .option(
      '--bg-color, --background <colour>',
      'composite images with alpha over this colour, given by name or as #rrggbb',
    );
  addOutputFlags(addOrderFlags(command), 'out.mp4').action((paths: string[], flags: AnimateFlags) =>
    animate(paths, flags, session),
  );
  addExamples(command, [
    'tristim video animate frames --fps 24 -o shot.mp4',
    'tristim video animate renders --pattern "*.png" --background white -o shot.mp4',
  ]);
}

import { existsSync, statSync } from 'node:fs';

import { type Command, Option } from 'commander';

import { extractFrames, type ExtractFramesOptions } from '../../video';
import { printJson, printLine } from '../print';
import { withProgress } from '../progress';
import { addExamples, DEPTH_OF_BITS, integerFlag, type Session, UsageError } from '../session';
import { countOf } from '../words';
import { addResultFlags, addSelectionFlags, addToneMapFlags } from './flags';

type ExtractFlags = Omit<ExtractFramesOptions, 'depth'> & {
  depth?: keyof typeof DEPTH_OF_BITS;
  output: string;
  json?: boolean;
};

const PICTURE_NAME = /\.(?:png|jpe?g|webp|gif|tiff?|exr)$/i;

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

async function extract(path: string, flags: ExtractFlags, session: Session): Promise<void> {
  if (PICTURE_NAME.test(flags.output) && !isFolder(flags.output))
    throw new UsageError(`-o must be a folder, got "${flags.output}"; name the files with --pattern`);
  const depth = flags.depth && DEPTH_OF_BITS[flags.depth];
  const files = await withProgress('Extracting', (onProgress) =>
    extractFrames(path, flags.output, { ...flags, ...session, depth, onProgress }),
  );
  if (flags.json) printJson({ files });
  else printLine(`${flags.output}: ${countOf(files.length, 'frame')}`);
}

export function addExtract(video: Command, session: Session): void {
  const command = video
    .command('extract')
    .description("Write a video's frames as images, numbered from 1")
    .argument('<video>', 'the video to read')
    .requiredOption('-o, --output <folder>', 'the folder for the images')
    .option('--pattern <name>', 'the name of each file; its extension chooses the format', 'frames_%06d.png')
    .addOption(
      new Option(
        '--depth <bits>',
        "the images' bits per sample, if the format supports it (default: 8, or 16 for deeper video)",
      ).choices(Object.keys(DEPTH_OF_BITS)),
    )
    .option('--quality <1-100>', 'JPEG and WebP quality (default: 90)', integerFlag({ min: 1, max: 100 }));
  addResultFlags(addToneMapFlags(addSelectionFlags(command))).action((path: string, flags: ExtractFlags) =>
    extract(path, flags, session),
  );
  addExamples(command, [
    'tristim video extract clip.mp4 -o frames',
    'tristim video extract clip.mp4 -o stills --every 24 --pattern %04d.jpg',
  ]);
}

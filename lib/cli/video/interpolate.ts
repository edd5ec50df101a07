import { type Command } from 'commander';

import { interpolateVideo, type InterpolateVideoOptions } from '../../video';
import { withProgress } from '../progress';
import { addExamples, type Session } from '../session';
import { addDamageFlag, addInterpolationFlags, addOutputFlags, type OutputFlags, printWritten } from './flags';

type InterpolateFlags = OutputFlags & InterpolateVideoOptions;

async function interpolate(path: string, flags: InterpolateFlags, session: Session): Promise<void> {
  printWritten(
    flags,
    await withProgress('Interpolating', (onProgress) =>
      interpolateVideo(path, flags.output, { ...flags, ...session, onProgress }),
    ),
  );
}

export function addInterpolate(video: Command, session: Session): void {
  const command = video
    .command('interpolate')
    .description('Insert new frames between those of a video, for slow motion or a higher frame rate')
    .argument('<video>', 'the video to read')
    .option('--keep-speed', 'raise the frame rate and keep the audio, instead of making slow motion')
    .option('--keep-metadata', 'with --keep-speed, also keep the GPS position');
  addOutputFlags(addDamageFlag(addInterpolationFlags(command))).action((path: string, flags: InterpolateFlags) =>
    interpolate(path, flags, session),
  );
  addExamples(command, [
    'tristim video interpolate jump.mp4 -n 4 -o slow.mp4',
    'tristim video interpolate clip.mp4 --keep-speed --model rife.onnx -o smooth.mp4',
  ]);
}

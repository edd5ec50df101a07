import { once } from 'node:events';

import { Command } from 'commander';

import { startViewer, type ViewerOptions } from '../view';
import { addGradeFlags, addVideoFlags, type GradeFlags, gradeOptionsOf } from './grade/flags';
import { printLine } from './print';
import { addExamples, integerFlag, type Session } from './session';

type ViewFlags = GradeFlags & Pick<ViewerOptions, 'port' | 'open'>;

/** These flags of `grade` say how it runs, and not what it writes. */
const NOT_FOR_VIEWING = ['--dry-run', '--json', '--queue', '--queue-name'];

async function view(paths: string[], flags: ViewFlags, session: Session): Promise<void> {
  const viewer = await startViewer(paths, { ...(gradeOptionsOf(flags) as ViewerOptions), ...session });
  printLine(viewer.url);
  if (process.stderr.isTTY) process.stderr.write('Press Ctrl+C to stop.\n');
  await once(session.signal, 'abort');
  await viewer.close();
}

export function addView(program: Command, session: Session): void {
  const command = program
    .command('view')
    .summary('Look at a grade in the browser, with a wipe and scopes')
    .description(
      'Show pictures, sequences and videos in the browser, graded as `tristim grade` would, with a wipe and scopes. It prints ' +
        'its address and runs until it is interrupted. It writes nothing: -o and the other output flags go into the command that the page copies.',
    )
    .argument('<inputs...>', 'pictures, videos, folders, patterns, or sequences such as shot.####.exr')
    .option(
      '--port <number>',
      'listen on this port of 127.0.0.1 (default: any free one)',
      integerFlag({ min: 0, max: 65535 }),
    )
    .option('--no-open', 'do not open a browser');
  for (const option of addVideoFlags(addGradeFlags(new Command())).options)
    if (!NOT_FOR_VIEWING.includes(option.long ?? '')) command.addOption(option);
  command.action((paths: string[], flags: ViewFlags) => view(paths, flags, session));
  addExamples(command, [
    'tristim view render.exr --match reference.png',
    'tristim view "plates/sh010.####.exr" --lut show.cube --view "ACES 2.0 SDR"',
    'tristim view clip.mp4 --cdl shot.cc --port 8080 --no-open',
  ]);
}

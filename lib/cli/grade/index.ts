import type { Command } from 'commander';

import { type GradedFile, gradeFiles, planGrade } from '../../grade';
import { describeLut } from '../lut-flags';
import { printError, printJson, printLine } from '../print';
import { withProgress } from '../progress';
import { addExamples, type Session } from '../session';
import { addGradeFlags, addVideoFlags, type GradeFlags, gradeOptionsOf } from './flags';
import { printPlan } from './print-plan';

function reportFailure({ error }: Pick<GradedFile, 'error'>, session: Session): void {
  if (!error) return;
  printError(error);
  session.failed = true;
}

async function grade(paths: string[], { json, dryRun, ...flags }: GradeFlags, session: Session): Promise<void> {
  const options = { ...gradeOptionsOf(flags), ...session };
  if (dryRun) {
    const plan = await planGrade(paths, options);
    (json ? printJson : printPlan)(plan);
    for (const file of plan.files) reportFailure(file, session);
    return;
  }
  const onFile = (file: GradedFile): void => {
    reportFailure(file, session);
    if (json || file.error || file.output === undefined) return;
    printLine(file.status === 'skipped' ? `${file.output} (already there)` : file.output);
  };
  const result = await withProgress('Grading', (onProgress) => gradeFiles(paths, { ...options, onProgress, onFile }));
  if (json) printJson(result);
  else if (result.export) printLine(describeLut(result.export));
}

export function addGrade(program: Command, session: Session): void {
  const command = program
    .command('grade')
    .summary('Match, correct and convert pictures and videos')
    .description(
      'Match, correct and convert pictures and videos. The steps run in this order: --match or --chart, --exposure, --cdl, --lut, --transform, then --look and ' +
        "--to or --display. Without --from, each file's colour space comes from its tags and the config's file rules. Use --dry-run to see what is chosen.",
    )
    .argument(
      '<inputs...>',
      'pictures, videos, folders, patterns such as "shots/**/*.exr", or sequences such as shot.####.exr',
    );
  addVideoFlags(addGradeFlags(command)).action((paths: string[], flags: GradeFlags) => grade(paths, flags, session));
  addExamples(command, [
    'tristim grade shot.jpg --match reference.png -o graded.png --export look.cube',
    'tristim grade shots/ --match reference.jpg --cards -o matched/',
    'tristim grade shots/ --chart colorchecker24 -o corrected/',
    'tristim grade render.exr --from ACEScg --display sRGB --view "ACES 1.0 SDR" -o preview.jpg',
    'tristim grade shot.jpg --from ACEScct --match reference.png --match-from sRGB -o graded.png',
    'tristim grade shot.jpg --lut show.cube --lut-strength 0.6 --to input -o graded.webp',
    'tristim grade render.exr -o preview.jpg --dry-run',
    'tristim grade shots/ --lut show.cube --format jpg -o graded/',
    'tristim grade /shared/shots --lut /shared/show.cube -o /shared/graded --queue redis://farm:6379',
    'tristim grade "frames/####.png" --frames 1-3 --resize 1920x --fps 24 -o review.mp4',
    'tristim grade clip.mp4 --match reference.png -o graded.mp4',
  ]);
}

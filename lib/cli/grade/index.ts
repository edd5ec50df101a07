import { resolve } from 'node:path';

import type { Command } from 'commander';

import { about, createError, type ErrorCode, isTristimError } from '../../core/errors';
import { runtimeInfo } from '../../core/runtime';
import { throwIfAborted } from '../../core/task';
import { createProcessor, type Transform } from '../../transform';
import { isVideoName } from '../../video/codecs';
import { checkLutPath, describeLut, writeLut } from '../lut-file';
import { printError, printJson, printLine } from '../print';
import { withProgress } from '../progress';
import { Recipe } from '../recipe';
import { addExamples, type Session, UsageError } from '../session';
import { addGradeFlags, type GradeFlags } from './flags';
import { Grader } from './grader';
import { type Item, planItems } from './plan';
import { gradeStill } from './still';
import { gradeVideo } from './video';
import { addVideoFlags } from './video-flags';

/** Most codecs use one core, so files overlap. More than this only takes memory. */
const MOST_FILES_AT_ONCE = 4;

interface Outcome extends Item {
  error?: { code: ErrorCode; message: string };
}

function checkFlags(flags: GradeFlags): void {
  if (flags.output === undefined && flags.export === undefined)
    throw new UsageError('give -o for the graded pictures, or --export for a LUT');
  if (flags.match === undefined && (flags.method ?? flags.strength) !== undefined)
    throw new UsageError('--method and --strength need --match');
  if (flags.export === undefined && (flags.size ?? flags.shaper ?? flags.lutFormat) !== undefined)
    throw new UsageError('--size, --shaper and --lut-format need --export');
}

/** Grades every item, reporting each failure and going on. Gives the transforms of those that worked. */
async function gradeAll(
  items: Outcome[],
  grader: Grader,
  inputs: string[],
  onProgress: (fraction: number) => void,
): Promise<Transform[] | undefined> {
  const { flags, session } = grader;
  const owners = new Map<string, Item>();
  let transforms: Transform[] | undefined;
  let done = 0;

  const gradeOne = async (item: Outcome): Promise<void> => {
    let share = 0;
    const advance = (fraction: number): void => {
      onProgress((done += fraction - share) / items.length);
      share = fraction;
    };
    try {
      const owner = item.output === undefined ? undefined : owners.get(resolve(item.output));
      if (owner) throw createError('ERR_FILE_EXISTS', `${item.output!} is already the output of ${owner.input}`);
      if (item.output !== undefined) owners.set(resolve(item.output), item);
      transforms = await (isVideoName(item.input) ? gradeVideo : gradeStill)(item, grader, {
        signal: session.signal,
        force: flags.force,
        inputs,
        onProgress: advance,
      });
      if (!flags.json && item.output !== undefined) printLine(item.output);
    } catch (error) {
      if (!isTristimError(error) || session.signal.aborted) throw error;
      item.error = { code: error.code, message: error.message };
      session.failed = true;
      printError(error.message.includes(item.input) ? error : about(item.input, error));
    }
    advance(1);
  };

  const waiting = items.values();
  const lanes = Array.from({ length: Math.min(runtimeInfo().threads, MOST_FILES_AT_ONCE) }, async () => {
    for (const item of waiting) await gradeOne(item);
  });
  for (const lane of await Promise.allSettled(lanes)) if (lane.status === 'rejected') throw lane.reason;
  throwIfAborted(session.signal);
  onProgress(1);
  return transforms;
}

async function grade(paths: string[], flags: GradeFlags, session: Session): Promise<void> {
  checkFlags(flags);
  const items: Outcome[] = await planItems(paths, flags);
  if (flags.export !== undefined && items.length > 1)
    throw new UsageError('--export takes one input, since each may get its own grade; see also tristim bake');
  const recipe = await Recipe.read(flags, session);
  const inputs = [
    ...items.map(({ input }) => input),
    ...recipe.files,
    ...(flags.match === undefined ? [] : [flags.match]),
  ];
  const output = { force: flags.force, inputs };
  if (flags.export !== undefined) await checkLutPath(flags.export, flags, output);

  // A fault in the recipe is said once, not for each file.
  const grader = await Grader.create(flags, recipe, session);
  const conversion = flags.from === undefined ? [] : [await recipe.conversion(flags.from, { dst: flags.from })];
  await createProcessor([...recipe.corrections, ...conversion], await recipe.options());

  const transforms = await withProgress('Grading', (onProgress) => gradeAll(items, grader, inputs, onProgress));
  const exported =
    flags.export !== undefined && transforms
      ? await writeLut(flags.export, transforms, flags, { ...(await recipe.options()), ...output })
      : undefined;
  if (flags.json) printJson({ files: items, export: exported });
  else if (exported) printLine(describeLut(exported));
}

export function addGrade(program: Command, session: Session): void {
  const command = program
    .command('grade')
    .summary('Match, correct and convert pictures and videos')
    .description(
      'Match, correct and convert pictures and videos. The steps run in this order: --match, --cdl, --lut, --transform, then --look and ' +
        "--to or --display. Without --from the config's file rules name the colour space; by default an EXR is linear and all else sRGB.",
    )
    .argument('<inputs...>', 'pictures, videos, or folders of them');
  addVideoFlags(addGradeFlags(command)).action((paths: string[], flags: GradeFlags) => grade(paths, flags, session));
  addExamples(command, [
    'tristim grade shot.jpg --match reference.png -o graded.png --export look.cube',
    'tristim grade render.exr --from ACEScg --display sRGB --view "ACES 1.0 SDR" -o preview.jpg',
    'tristim grade shots/ --lut show.cube --format jpg -o graded/',
    'tristim grade clip.mp4 --match reference.png -o graded.mp4',
  ]);
}

// Makes the job for a video.
import { resolve } from 'node:path';

import type { TaskOptions } from '../core/task';
import type { Batch } from '../grade/batch';
import type { Item } from '../grade/outputs';
import { planVideo, streamRequestFor } from '../grade/video';
import { fitVideo } from '../grade/video-match';
import { canBeListed } from '../video/pieces';
import { splitAtKeyframes } from '../video/split';
import { JOB_VERSION, portableRecipe, type VideoJob } from './job';

/** Matches are fitted here, so that every piece gets the same ones. */
export async function videoJobFor(item: Item, { grader, file }: Batch, task: TaskOptions): Promise<VideoJob> {
  const { options, recipe } = grader;
  const { codec, crf, preset, compatible, keepMetadata, ignoreErrors, force = false } = options;
  const output = resolve(item.output!);
  const plan = await planVideo(item, grader, { ...file, force: true });
  const { tags, bits, isToneMapped } = streamRequestFor(plan, output, options);
  const [first, ...later] = (await fitVideo(plan, grader, task)).grades;
  const surroundings = await recipe.optionsFor(first!.transform);
  const portable = await portableRecipe(first!.transform, surroundings);
  const laterGrades = [];
  for (const { transform, from } of later)
    laterGrades.push({ transform: (await portableRecipe(transform, surroundings)).transform, from });

  // How a decoder recovers from damage depends on all that it has seen, so such a video is not split.
  const maySplit = !ignoreErrors && canBeListed(output);
  return {
    version: JOB_VERSION,
    kind: 'video',
    input: resolve(item.input),
    output,
    force,
    ...portable,
    laterGrades,
    encoding: { codec, crf, preset, compatible },
    ...{ tags, bits, isToneMapped, keepMetadata, ignoreErrors },
    pieces: maySplit ? await splitAtKeyframes(plan.video, task) : undefined,
  };
}

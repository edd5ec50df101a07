import { type Command, InvalidArgumentError } from 'commander';

import type { JobProgress, RenderOptions, RenderResult } from '../sim';
import type { AddBar } from './progress';
import { addExamples, integerFlag, numberFlag, type Session } from './session';
import { addOutputFlags, listFlag, runSim, type SimFlags } from './sim-command';

/** The options of each output, such as `{ depths: { exrCodec: 'PIZ' } }`. */
type Settings = Record<string, Record<string, unknown> | undefined>;
type RenderFlags = SimFlags<RenderOptions> & { output: string; set?: Settings };

const OUTPUTS = {
  frames: 'write the picture before the compositor (default: on)',
  composites: 'write the picture after the compositor',
  depths: 'write depth along the optical axis',
  normals: "write surface normals, in the camera's axes",
  flows: 'write optical flow',
  segmentations: 'write object IDs',
  materials: 'write material IDs',
  points: 'write world positions',
  'diffuse-pass': 'write the diffuse passes: direct, indirect and colour',
  'specular-pass': 'write the glossy passes: direct, indirect and colour',
};
const BLENDER_NAMES = ['fileFormat', 'colorMode', 'exrCodec'];

function camelCase(name: string): string {
  return name.replace(/[-_](.)/g, (_match, letter: string) => letter.toUpperCase());
}

function settingFlag(text: string, earlier: Settings = {}): Settings {
  const [, output, field, word] = /^([\w-]+)\.([\w-]+)=(.+)$/.exec(text) ?? [];
  if (output === undefined || field === undefined || word === undefined)
    throw new InvalidArgumentError('It must look like depths.exr-codec=PIZ.');
  if (!Object.keys(OUTPUTS).map(camelCase).includes(camelCase(output)))
    throw new InvalidArgumentError(`There is no output "${output}"; they are ${Object.keys(OUTPUTS).join(', ')}.`);
  let value: unknown = BLENDER_NAMES.includes(camelCase(field)) ? word.toUpperCase() : word;
  if (/^\d+$/.test(word)) value = Number(word);
  if (/^(true|false)$/i.test(word)) value = word.toLowerCase() === 'true';
  return { ...earlier, [camelCase(output)]: { ...earlier[camelCase(output)], [camelCase(field)]: value } };
}

function jobBars(addBar: AddBar): (progress: JobProgress) => void {
  const bars: ReturnType<AddBar>[] = [];
  return ({ job, done, total }) => (bars[job] ??= addBar(`Job ${job}`))(done / total);
}

function describe(result: RenderResult, dryRun: boolean | undefined): string {
  const { blender, device, width, height, frameStart, frameEnd, rendered, skipped, datasets } = result;
  const counts = `${rendered} ${dryRun ? 'to render' : 'rendered'}, ${skipped} already there`;
  return [
    `Frames ${frameStart} to ${frameEnd} at ${width}×${height}, Blender ${blender} on ${device}: ${counts}`,
    ...datasets,
  ].join('\n');
}

/** Adds `--name` and `--no-name`. Neither has a default, so the library's own applies. */
function addSwitch(command: Command, name: string, on: string, off: string): Command {
  return command.option(`--${name}`, on).option(`--no-${name}`, off);
}

function addSceneFlags(command: Command): void {
  command
    .optionsGroup('Scene:')
    .option(
      '--frame-start <number>',
      "the first frame to render, counted after --keyframe-multiplier (default: the scene's)",
      integerFlag({ min: 0 }),
    )
    .option('--frame-end <number>', 'the last frame to render', integerFlag({ min: 0 }))
    .option('--width <pixels>', "the width of each frame (default: the scene's)", integerFlag({ min: 4 }))
    .option('--height <pixels>', "the height of each frame (default: the scene's)", integerFlag({ min: 4 }))
    .option(
      '--keyframe-multiplier <factor>',
      'slow the animation down by this factor (default: 1)',
      numberFlag({ above: 0 }),
    )
    .option('--unbind-camera', "remove the camera's parent, constraints and animation")
    .option('--no-use-animations', 'remove all animation')
    .option(
      '--view-transform <name>',
      `one of Blender's view transforms, or "scene" to keep the scene's (default: Standard, which is sRGB)`,
    )
    .option('--addons <names>', 'Blender add-ons to enable, separated by commas', listFlag)
    .option('--autoexec', 'run scripts embedded in the scene, with your full permissions')
    .option('--output-file <file>', 'also save the altered scene as this .blend');
  command
    .optionsGroup('Quality:')
    .option(
      '--device-type <type>',
      'the render device: optix, cuda, metal, hip, oneapi or cpu (default: optix if available, otherwise cpu)',
    )
    .option('--max-samples <count>', 'the most samples per pixel (default: 256)', integerFlag({ min: 1 }))
    .option(
      '--adaptive-threshold <noise>',
      'the noise level at which sampling stops; 0 turns adaptive sampling off (default: 0.05)',
      numberFlag({ min: 0, max: 1 }),
    )
    .option('--no-use-denoising', 'turn denoising off');
  addSwitch(
    command,
    'use-motion-blur',
    "turn motion blur on; it cannot be used with optical flow (default: the scene's)",
    'turn motion blur off',
  );
}

function addPassFlags(command: Command): void {
  command.optionsGroup('Outputs:').option('--include-all', 'write every output; --no-include-<name> leaves one out');
  for (const [name, description] of Object.entries(OUTPUTS))
    command.option(`--include-${name}`, description).addOption(command.createOption(`--no-include-${name}`).hideHelp());
  command
    .option('--no-previews', 'do not write PNG previews of the EXR outputs')
    .option(
      '--set <output.option=value>',
      "set an output's file-format, color-mode, bit-depth, exr-codec or preview; flows also take direction, and IDs take shuffle and seed",
      settingFlag,
    );
}

function addJobFlags(command: Command): void {
  command
    .optionsGroup('Running:')
    .option('--executable <path>', 'the Blender executable (default: $BLENDER_PATH, or else blender)')
    .option('--dry-run', 'set the scene up and print the plan, but render nothing')
    .option(
      '-j, --jobs <count>',
      'the number of Blender processes that share the frames (default: 1)',
      integerFlag({ min: 1 }),
    )
    .option('--autoscale', "run as many jobs as fit in an NVIDIA card's free memory")
    .option('--max-job-vram <size>', 'the GPU memory that one job needs, such as 4GB')
    .option(
      '--timeout <seconds>',
      'the time limit for starting Blender, and for each frame (default: -1, which is no limit)',
      numberFlag(),
    )
    .option('--log-dir <folder>', "the folder for Blender's logs (default: logs in the output folder)");
  addOutputFlags(
    addSwitch(
      command,
      'allow-skips',
      'skip frames that are already rendered (default: on, unless --force)',
      'fail if any frame is already rendered, unless --force is given',
    ),
  );
}

export function addRender(program: Command, session: Session): void {
  const command = program
    .command('render')
    .description('Render a Blender scene to datasets of frames, depth, flow and more')
    .argument('<scene>', 'a .blend file, which is never changed')
    .requiredOption(
      '-o, --output <folder>',
      'the folder that gets a dataset for each output; rendering into it again resumes',
    );
  for (const add of [addSceneFlags, addPassFlags, addJobFlags]) add(command);
  command.action((scene: string, { output, set, ...flags }: RenderFlags) =>
    runSim(
      'Rendering',
      flags,
      session,
      (sim, options, addBar) =>
        sim.renderAnimation(scene, output, { ...options, ...set, onJobProgress: jobBars(addBar) }),
      (result) => describe(result, flags.dryRun),
    ),
  );
  addExamples(command, [
    'tristim render room.blend -o render --include-depths --include-flows',
    'tristim render room.blend -o render --keyframe-multiplier 4 --jobs 2 --set frames.bit-depth=16',
  ]);
}

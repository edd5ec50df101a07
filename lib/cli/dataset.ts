import type { Command } from 'commander';

import type { InterpolateDatasetOptions, MergeOptions, NerfstudioOptions, PointCloudOptions } from '../sim';
import { addExamples, integerFlag, numberFlag, type Session } from './session';
import { addInputFlags, addOutputFlags, describeDataset, listFlag, runSim, type SimFlags } from './sim-command';
import { addInterpolationFlags } from './video/flags';

function addConvert(parent: Command, session: Session): void {
  const command = parent
    .command('convert')
    .description('Convert transforms.db to transforms.json, or back')
    .argument('<dataset>', 'the metadata file, or its folder')
    .option(
      '-o, --output <folder>',
      'copy the whole dataset to this folder (default: write the new metadata beside the old)',
    );
  addOutputFlags(command).action((input: string, { output, ...flags }: SimFlags & { output?: string }) =>
    runSim('Converting', flags, session, (sim, options) => sim.convertDataset(input, output, options), describeDataset),
  );
  addExamples(command, ['tristim dataset convert render/frames', 'tristim dataset convert render/frames -o copy']);
}

function addMerge(parent: Command, session: Session): void {
  const command = parent
    .command('merge')
    .description('Join the metadata of datasets that share a camera and poses')
    .argument('<datasets...>', 'metadata files, or their folders')
    .option('-o, --output <file>', 'the metadata file to write; the paths in it are relative to it', 'combined.json')
    .option('--names <keys>', "the key to store each input's paths under, separated by commas", listFlag);
  addOutputFlags(command).action(
    (inputs: string[], { output, ...flags }: SimFlags<MergeOptions> & { output: string }) =>
      runSim('Merging', flags, session, (sim, options) => sim.mergeDatasets(inputs, output, options), describeDataset),
  );
  addExamples(command, ['tristim dataset merge render/frames render/normals --names file_path,normal_file_path']);
}

function addNerfstudio(parent: Command, session: Session): void {
  const command = parent
    .command('nerfstudio')
    .description('Export pictures, poses and depth for Nerfstudio')
    .argument('<colors>', 'the dataset of pictures')
    .option(
      '--depths <dataset>',
      "the dataset of depth along the optical axis (default: a merged dataset's depth_file_path)",
    )
    .requiredOption('-o, --output <folder>', 'the folder to write, which you pass to ns-train as --data');
  addOutputFlags(command).action(
    (colors: string, { output, ...flags }: SimFlags<NerfstudioOptions> & { output: string }) =>
      runSim(
        'Exporting',
        flags,
        session,
        (sim, options) => sim.exportNerfstudio(colors, output, options),
        describeDataset,
      ),
  );
  addExamples(command, ['tristim dataset nerfstudio render/frames --depths render/depths -o nerf']);
}

function addPointCloud(parent: Command, session: Session): void {
  const command = parent
    .command('pointcloud')
    .description('Write a coloured point cloud as PLY')
    .argument('<colors>', 'the dataset of pictures')
    .option(
      '--depths <dataset>',
      'the dataset of depth along the optical axis; a merged dataset gives its depth_file_path',
    )
    .option('--points <dataset>', 'the dataset of world positions; it takes priority over --depths')
    .option('-o, --output <file>', 'the .ply file to write', 'pointcloud.ply')
    .option(
      '-p, --p <chance>',
      'the probability that each pixel becomes a point (default: 0.15)',
      numberFlag({ min: 0, max: 1 }),
    )
    .option('--no-binary', 'write ASCII PLY instead of binary')
    .option('--seed <number>', 'the random seed for choosing pixels (default: 2147483647)', integerFlag({ min: 0 }));
  addOutputFlags(command).action(
    (colors: string, { output, ...flags }: SimFlags<PointCloudOptions> & { output: string }) =>
      runSim(
        'Projecting',
        flags,
        session,
        (sim, options) => sim.toPointCloud(colors, output, options),
        ({ path, vertices }) => `${path}: ${vertices} points`,
      ),
  );
  addExamples(command, ['tristim dataset pointcloud render/frames --depths render/depths -o cloud.ply']);
}

function addInterpolate(parent: Command, session: Session): void {
  const command = parent
    .command('interpolate')
    .description('Insert new frames and poses between those of a dataset')
    .argument('<input>', 'a dataset, or a folder of frames')
    .requiredOption('-o, --output <folder>', 'the folder for the new dataset');
  addOutputFlags(addInputFlags(addInterpolationFlags(command))).action(
    (input: string, { output, ...flags }: SimFlags<InterpolateDatasetOptions> & { output: string }) =>
      runSim(
        'Interpolating',
        flags,
        session,
        (sim, options) => sim.interpolateDataset(input, output, options),
        describeDataset,
      ),
  );
  addExamples(command, ['tristim dataset interpolate render/frames -n 32 -o fast']);
}

export function addDataset(program: Command, session: Session): void {
  const command = program
    .command('dataset')
    .description('Convert, merge, interpolate and export datasets, and make point clouds');
  for (const add of [addConvert, addMerge, addNerfstudio, addPointCloud, addInterpolate]) add(command, session);
  addExamples(command, ['tristim dataset convert render/frames', 'tristim dataset interpolate --help']);
}

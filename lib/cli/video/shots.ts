import type { Command } from 'commander';

import { findShots } from '../../video';
import { printJson, printTable } from '../print';
import { withProgress } from '../progress';
import { addExamples, type Session } from '../session';
import { addDamageFlag } from './flags';

interface ShotsFlags {
  ignoreErrors?: boolean;
  json?: boolean;
}

async function list(path: string, { ignoreErrors, json }: ShotsFlags, session: Session): Promise<void> {
  const shots = await withProgress('Finding cuts', (onProgress) =>
    findShots(path, { ...session, ignoreErrors, onProgress }),
  );
  if (json) printJson({ shots });
  else printTable(shots.map(({ start, end }, i) => [`shot ${i + 1}`, `frames ${start} to ${end - 1}`]));
}

export function addShots(video: Command, session: Session): void {
  const command = video
    .command('shots')
    .description("Detect a video's cuts, and list its shots as frame ranges counted from 0")
    .argument('<video>', 'the video to read');
  addDamageFlag(command)
    .option('--json', 'print the result as JSON')
    .action((path: string, flags: ShotsFlags) => list(path, flags, session));
  addExamples(command, ['tristim video shots clip.mp4']);
}

import type { Command } from 'commander';

import { addExamples, type Session } from '../session';
import { addAnimate } from './animate';
import { addCombine, addGrid } from './combine';
import { addExtract } from './extract';
import { addInterpolate } from './interpolate';
import { addProbe } from './probe';
import { addShots } from './shots';

export function addVideo(program: Command, session: Session): void {
  const video = program
    .command('video')
    .description('Probe, extract, encode, combine and interpolate video, and find its shots');
  for (const add of [addProbe, addShots, addExtract, addAnimate, addCombine, addGrid, addInterpolate])
    add(video, session);
  addExamples(video, ['tristim video probe clip.mp4', 'tristim video animate --help']);
}

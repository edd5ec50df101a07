import type { Command } from 'commander';

import { probeVideo } from '../../video';
import { printJson, printTable } from '../print';
import { addExamples, type Session } from '../session';

async function probe(path: string, flags: { json?: boolean }, session: Session): Promise<void> {
  const info = await probeVideo(path, session);
  if (flags.json) {
    printJson(info);
    return;
  }
  const brief = (value: number): number => Number(value.toFixed(3));
  const shape = [`${info.width}×${info.height}`];
  if (info.rotation !== 0) shape.push(`turned by ${info.rotation}°`);
  if (info.pixelAspect !== 1) shape.push(`pixel aspect ${brief(info.pixelAspect)}`);
  if (info.fieldOrder) shape.push(`interlaced, ${info.fieldOrder === 'tff' ? 'top' : 'bottom'} field first`);
  printTable([
    ['size', shape.join(', ')],
    ['frames', String(info.frames)],
    ['duration', `${brief(info.duration)} s`],
    ['fps', String(brief(info.fps))],
    ['codec', `${info.codec}, ${info.pixelFormat}, ${info.bits} bits`],
    ['matrix', `${info.matrix}, ${info.range} range`],
    ['primaries', info.primaries ?? 'untagged'],
    ['transfer', `${info.transfer ?? 'untagged'}${info.hdr ? ` (HDR, ${info.hdr.toUpperCase()})` : ''}`],
    ...(info.peakNits === undefined ? [] : [['peak', `${brief(info.peakNits)} nits`]]),
    ['audio', info.hasAudio ? 'yes' : 'no'],
  ]);
}

export function addProbe(video: Command, session: Session): void {
  const command = video
    .command('probe')
    .description("Print a video's size, frame count, duration and colour tags")
    .argument('<video>', 'the video to describe')
    .option('--json', 'print the result as JSON')
    .action((path: string, flags: { json?: boolean }) => probe(path, flags, session));
  addExamples(command, ['tristim video probe clip.mp4 --json']);
}

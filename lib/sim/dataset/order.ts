// Metadata holds no times, so the names of its files are the only evidence of the frames' order and spacing.
import { posix } from 'node:path';

import { compareNaturally } from '../../core/files';
import { type TaskOptions, warn, type WarningOptions } from '../../core/task';
import type { FrameRecord } from './fields';
import { onMetadataThread } from './metadata-thread';
import { forEachRecord, type RecordList } from './records';

/** The parts of a dataset that its order depends on. */
interface Frames {
  root: string;
  records: RecordList;
  key: string;
  metadataPath?: string;
  isOrderChosen: boolean;
}

/** A merged dataset is sorted by its pictures, so that all of its keys have the same order. */
function sortingName(record: FrameRecord, key: string): string {
  const path = posix.normalize(String(record.file_path ?? record[key]).replaceAll('\\', '/'));
  return record.offset === undefined ? path : `${path}[${record.offset}]`;
}

export async function sortedByPath({ records, key }: Frames, { signal }: TaskOptions): Promise<RecordList> {
  const names: string[] = [];
  await forEachRecord(records, { signal }, (record) => void names.push(sortingName(record, key)));
  const order = await onMetadataThread('naturalOrder', [names], { signal });
  return { length: order.length, at: (index) => records.at(order[index]!) };
}

/** Returns the number in a name such as `frame_0012.png` or `0001/321.png`, or undefined if the name has several. */
function frameNumber(name: string): number | undefined {
  const [, thousands, units] = /(?:^|\/)(\d{4})\/(\d{3})\.\w+$/.exec(name) ?? [];
  if (thousands !== undefined) return Number(thousands) * 1000 + Number(units);
  const numbers = posix.parse(name).name.match(/\d+/g);
  return numbers?.length === 1 && !name.endsWith(']') ? Number(numbers[0]) : undefined;
}

/** Warns of frames that are out of order or missing. Call it before work that assumes frames evenly spaced in time. */
export async function warnOfDisorder(frames: Frames, options: TaskOptions & WarningOptions): Promise<void> {
  const { records, key, metadataPath, root, isOrderChosen } = frames;
  const found: { reversal?: string; gap?: string; countsByOne?: boolean } = {};
  let previous: { name: string; number?: number } | undefined;
  await forEachRecord(records, options, (record) => {
    const name = sortingName(record, key);
    const number = frameNumber(name);
    if (previous) {
      const step = (number ?? NaN) - (previous.number ?? NaN);
      if (step === 1) found.countsByOne = true;
      else if (compareNaturally(previous.name, name) > 0) found.reversal ??= `${previous.name} before ${name}`;
      else if (step > 1) found.gap ??= `${previous.name} and ${name}`;
    }
    previous = { name, number };
  });
  const subject = metadataPath ?? root;
  if (found.reversal !== undefined) {
    const advice = 'to take frames in the order of their paths, set sortByPath (--sort-by-path)';
    if (!isOrderChosen)
      warn(options, `${subject} lists ${found.reversal}, and time is taken to run in that order; ${advice}`);
  } else if (found.gap !== undefined && found.countsByOne) {
    warn(options, `${subject} has no frames between ${found.gap}, but its frames are taken as evenly spaced in time`);
  }
}

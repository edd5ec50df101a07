// Runs each row beside its peers on the same pixels. Arguments pick the rows whose names hold any of them.
import { cpus } from 'node:os';

import { convertImage, type Image, runtimeInfo, setThreads } from 'tristim';

import { medianTime, type Row } from './harness';
import { takePhotographs } from './pictures';
import { analysisRows } from './rows/analysis';
import { commandRows } from './rows/commands';
import { compareRows } from './rows/compare';
import { matchRows } from './rows/match';
import { simRows } from './rows/sim';
import { themeRows } from './rows/theme';
import { transformRows } from './rows/transform';
import { videoRows } from './rows/video';

const ROWS: Row[] = [
  ...transformRows,
  ...commandRows,
  ...matchRows,
  ...analysisRows,
  ...themeRows,
  ...compareRows,
  ...videoRows,
  ...simRows,
];

function figure(value: number): string {
  return value >= 100 ? value.toFixed(0) : value.toPrecision(3);
}

/** The usual floor: a threaded memcpy of the same pixels. */
async function copyTime(images: Image[]): Promise<number | undefined> {
  const copies = await Promise.all(images.map((image) => convertImage(image)));
  const copyAll = async (): Promise<void> => {
    for (const [i, image] of images.entries()) await convertImage(image, { out: copies[i] });
  };
  return images.length === 0 ? undefined : medianTime(copyAll);
}

async function main(filters: string[]): Promise<void> {
  const { simd, threads } = runtimeInfo();
  const rows = ROWS.filter(
    ({ name }) => filters.length === 0 || filters.some((filter) => name.toLowerCase().includes(filter.toLowerCase())),
  );
  if (rows.length === 0) throw new Error(`no row matches; they are:\n${ROWS.map(({ name }) => name).join('\n')}`);
  console.log(
    `${cpus()[0]?.model ?? 'Unknown processor'}, ${threads} threads, ${simd}, Node ${process.versions.node}. Medians, in ms.\n`,
  );
  console.log(
    '| Work | tristim | One thread | Over the floor | Peer | Its time | Ratio | Target | Results |\n|---|--:|--:|--:|---|--:|--:|---|---|',
  );

  for (const { name, prepare } of rows) {
    const { ours, reset, peers, agreement, touches, floor: floorWork } = await prepare();
    const photographs = takePhotographs();
    setThreads(1);
    const alone = await medianTime(() => ours(1), reset);
    setThreads(threads);
    const together = await medianTime(() => ours(threads), reset);
    const floor = await (floorWork ? medianTime(() => floorWork(threads)) : copyTime(touches ?? photographs));
    peers.forEach(({ name: peer, ms, target }, index) => {
      const verdict =
        target === undefined
          ? ''
          : `${Number(target.toPrecision(3))}× ${ms / together >= target ? 'met' : '**missed**'}`;
      const own =
        index === 0
          ? [name, figure(together), figure(alone), floor === undefined ? '' : `${figure(together / floor)}×`]
          : ['', '', '', ''];
      console.log(
        `| ${[...own, peer, figure(ms), `${figure(ms / together)}×`, verdict, index === 0 ? agreement : ''].join(' | ')} |`,
      );
    });
  }
}

void main(process.argv.slice(2));

// The flags shared by the commands that look for a colour card.
import { InvalidArgumentError, Option } from 'commander';

import type { ChartCorners } from '../match';
import { singleFlag } from './session';

export function cornersFlag(text: string): ChartCorners {
  const numbers = text
    .trim()
    .split(/\s*[,;]\s*|\s+/)
    .map((word) => (word === '' ? NaN : Number(word)));
  if (numbers.length !== 8 || !numbers.every(Number.isFinite))
    throw new InvalidArgumentError('It must be x,y for each of four corners, such as "40,30 340,30 340,230 40,230".');
  return [0, 2, 4, 6].map((i) => ({ x: numbers[i]!, y: numbers[i + 1]! }));
}

export function cornersOption(): Option {
  return new Option(
    '--corners <points>',
    "x,y of each corner of the card's grid of patches; skips card detection",
  ).argParser(cornersFlag);
}

export function chartOption(purpose: string): Option {
  return new Option(
    '--chart <name|file>',
    `${purpose}: colorchecker24, colorchecker24-before-2014, spydercheckr24, or a JSON file with your own card's values`,
  ).argParser(singleFlag);
}

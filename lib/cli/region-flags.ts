// The flags shared by the commands that select a part of a picture.
import { InvalidArgumentError, Option } from 'commander';

import type { Rect } from '../core';
import { integerFlag } from './session';

export function rectFlag(text: string): Rect {
  const [x = 0, y = 0, width = 0, height = 0] = text.split(',').map(Number);
  if (!/^\d+(,\s*\d+){3}$/.test(text) || width === 0 || height === 0)
    throw new InvalidArgumentError(
      'It must be x,y,width,height in whole pixels, and not empty, such as 40,10,300,200.',
    );
  return { x, y, width, height };
}

export function seedOption(subject: string): Option {
  return new Option('--seed <number>', `the random seed for ${subject} (default: 0)`).argParser(
    integerFlag({ min: 0, max: 2 ** 32 - 1 }),
  );
}

export function adaptiveOption(): Option {
  return new Option('--no-adaptive', "keep the watershed's threshold fixed, as KALMUS does");
}

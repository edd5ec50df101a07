import { checkNumbers, unknownName } from '../core/check';
import { usageError } from '../core/errors';
import type { TaskOptions } from '../core/task';
import { runProgram } from './program';

/** A colour, given as `'#rgb'`, `'#rrggbb'`, a name that `ffmpeg -colors` lists, or `[r, g, b]` from 0 to 255. */
export type FillColor = string | number[];

async function namedColors({ signal }: TaskOptions): Promise<Map<string, string>> {
  const colors = new Map<string, string>();
  await runProgram('ffmpeg', ['-colors'], { signal, code: 'ERR_VIDEO_ENCODE', subject: 'colour names' }, (line) => {
    const [, name, hex] = /^(\w+)\s+#([0-9a-f]{6})$/.exec(line) ?? [];
    if (name !== undefined) colors.set(name.toLowerCase(), hex!);
  });
  return colors;
}

/** Returns R, G and B from 0 to 255. Only these numbers ever reach a filter, never the user's text. */
export async function resolveColor(name: string, color: unknown, options: TaskOptions): Promise<number[]> {
  if (typeof color !== 'string') return checkNumbers(name, color, [3], { min: 0, max: 255 }).map(Math.round);
  if (color === 'black' || color === 'white') return Array<number>(3).fill(color === 'black' ? 0 : 255);
  let hex = /^(?:#|0x)?([0-9a-f]{6}|[0-9a-f]{3})$/i.exec(color)?.[1];
  if (hex === undefined) {
    const colors = await namedColors(options);
    hex = colors.get(color.toLowerCase());
    if (hex === undefined)
      throw usageError(unknownName('colour', color, [...colors.keys()]).message, 'ERR_UNKNOWN_NAME');
  }
  return [...Buffer.from(hex.length === 3 ? hex.replace(/./g, '$&$&') : hex, 'hex')];
}

export function filterColor(color: number[]): string {
  return `0x${Buffer.from(color).toString('hex')}`;
}

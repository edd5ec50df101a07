import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { root } from '../support/files';

export interface Block {
  language: string;
  code: string;
  /** What the page says that these commands print: the next block, if it is marked like `text output`. */
  output?: string;
}

export const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export function readPage(page: string) {
  return readFileSync(join(root, page), 'utf8');
}

export function blocksOf(page: string) {
  const blocks: Block[] = [];
  for (const [, language, isOutput, code] of readPage(page).matchAll(/^```(\w+)( output)?\n([^]*?)^```/gm)) {
    if (isOutput) blocks.at(-1)!.output = code;
    else blocks.push({ language, code });
  }
  return blocks;
}

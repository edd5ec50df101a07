import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';

import { anchorsOf } from '../../scripts/reference/anchors';
import { root } from '../support/files';
import { pages, readPage } from './pages';

const proseOf = (page: string) => readPage(page).replace(/^```[^]*?^```/gm, '');
const anchors = new Map(pages.map((page) => [page, anchorsOf(proseOf(page).match(/(?<=^#+ ).*/gm) ?? [])]));

function linksOf(page: string) {
  return Array.from(proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g), ([, path, anchor]) => ({
    file: path ? posix.join(page, '..', path) : page,
    anchor,
  }));
}

test('anchors are made as GitHub makes them', () => {
  expect(anchorsOf(['1. Check the config', '`tristim/color`', 'ACES 2.0', 'Video', 'Video'])).toEqual([
    '1-check-the-config',
    'tristimcolor',
    'aces-20',
    'video',
    'video-1',
  ]);
});

test.each(pages)('every link in %s leads to a file, and to a heading if it names one', (page) => {
  const broken = linksOf(page).filter(
    ({ file, anchor }) => !existsSync(join(root, file)) || (anchor && !anchors.get(file)?.includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test('the README links to every page', () => {
  const linked = linksOf('README.md').map(({ file }) => file);
  expect(pages.slice(1).filter((page) => !linked.includes(page))).toEqual([]);
});

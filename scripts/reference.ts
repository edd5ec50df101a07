// Writes docs/api.md from the doc comments. With --check it only fails if that page is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { readExports } from './reference/exports';
import { formatPage } from './reference/page';

const root = join(__dirname, '..');
const PAGE = join(root, 'docs', 'api.md');
/** A name that two entry points export is listed under the first. */
const ENTRIES = {
  'tristim/color': 'color/index',
  tristim: 'index',
  'tristim/sim': 'sim/index',
  'tristim/queue': 'queue/index',
  'tristim/webgl': 'webgl/index',
};

const page = formatPage(readExports(join(root, 'dist'), ENTRIES));
if (!process.argv.includes('--check')) writeFileSync(PAGE, page);
else if (readFileSync(PAGE, 'utf8') !== page) throw new Error('docs/api.md is out of date; run npm run reference');

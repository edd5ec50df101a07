// Runs the tests on another system, from Debian 12 for x64. The first argument names it, and the rest go to jest.
// A prebuild's system needs `npm run prebuild` first.
import { stop } from '../run.mjs';
import { hosts } from './hosts.mjs';
import { testPrebuild } from './prebuilt.mjs';
import { testSourceBuild } from './source-build.mjs';

const [name = '', ...jestArgs] = process.argv.slice(2);
const [, suite, compiler] = /^([a-z]+)-(gcc|clang)$/.exec(name) ?? [];
const host = hosts[name];

if (host !== undefined) await testPrebuild(host(), jestArgs);
else if (suite !== undefined && compiler !== undefined) testSourceBuild(suite, compiler, jestArgs);
else stop(`name a prebuild (${Object.keys(hosts).join(', ')}), or a Debian suite and a compiler, as in trixie-clang`);

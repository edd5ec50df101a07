// Builds the pinned libraries for one target. A library is built again only when it, or one that it needs, has changed.
import { copyFileSync, cpSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';

import { cache, emptyFolder, once } from '../cache.mjs';
import { root } from '../run.mjs';
import { buildWithCmake, settingsFor } from './cmake.mjs';
import { recipes } from './recipes.mjs';
import { sources, unpackSource } from './sources.mjs';

/**
 * @param {import('./recipes.mjs').Recipe} recipe
 * @param {import('./targets.mjs').Toolchain} toolchain
 * @param {string} prefix
 * @returns {Record<string, string>}
 */
function librarySettings({ off = [], set, flags }, toolchain, prefix) {
  return {
    ...settingsFor(toolchain, prefix, flags),
    CMAKE_INSTALL_PREFIX: prefix,
    CMAKE_INSTALL_LIBDIR: 'lib',
    // CMake 4 otherwise refuses projects that were written for versions before 3.5.
    CMAKE_POLICY_VERSION_MINIMUM: '3.5',
    ...Object.fromEntries(['BUILD_SHARED_LIBS', 'BUILD_TESTING', ...off].map((option) => [option, 'OFF'])),
    ...set,
  };
}

/**
 * @param {string} target
 * @param {import('./targets.mjs').Toolchain} toolchain
 * @returns {string} The folder that holds their include, lib and licenses folders.
 */
export function buildLibraries(target, toolchain) {
  const prefix = join(cache, 'libraries', target);
  const source = join(cache, 'work', target, 'source');
  const build = join(cache, 'work', target, 'build');
  /** @type {Map<string, string>} */
  const digests = new Map();
  for (const [name, recipe] of Object.entries(recipes)) {
    const settings = librarySettings(recipe, toolchain, prefix);
    const inputs = [sources[name]?.debian, recipe, settings, recipe.needs?.map((other) => digests.get(other))];
    const digest = once(join(prefix, 'stamps', name), inputs, () => {
      console.log(`${target}: building ${name} ${sources[name]?.version}`);
      unpackSource(name, source);
      const licenses = emptyFolder(join(prefix, 'licenses', name));
      for (const file of recipe.licenses) copyFileSync(join(source, file), join(licenses, basename(file)));
      for (const [from, to] of Object.entries(recipe.headers ?? {}))
        cpSync(join(source, from), join(prefix, 'include', to), { recursive: true });
      if (recipe.plain) {
        const project = join(root, 'scripts', 'prebuild', 'plain-library');
        buildWithCmake(project, emptyFolder(build), { ...settings, SOURCE: source }, 'install');
      } else if (!recipe.headersOnly) {
        buildWithCmake(join(source, recipe.folder ?? ''), emptyFolder(build), settings, 'install');
      }
    });
    digests.set(name, digest);
  }
  rmSync(join(cache, 'work', target), { recursive: true, force: true });
  return prefix;
}

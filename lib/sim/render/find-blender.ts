// Blender's installers for Windows and macOS do not put it on the PATH, so their usual folders are searched too.
import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

import { compareNaturally } from '../../core/files';

/** Returns the paths at which it may be installed, with the newest version first. */
function usualPaths(): string[] {
  if (process.platform === 'darwin')
    return [homedir(), '/'].map((top) => join(top, 'Applications', 'Blender.app', 'Contents', 'MacOS', 'Blender'));
  if (process.platform !== 'win32') return [];
  const foundation = join(process.env.ProgramFiles ?? 'C:\\Program Files', 'Blender Foundation');
  const versions = existsSync(foundation) ? readdirSync(foundation).sort(compareNaturally).reverse() : [];
  return versions.map((version) => join(foundation, version, 'blender.exe'));
}

function isOnPath(): boolean {
  const name = process.platform === 'win32' ? 'blender.exe' : 'blender';
  return (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, name)));
}

/** Returns the program to start: `executable`, else `BLENDER_PATH`, else the one on the PATH, else an installed one. */
export function findBlender(executable?: string): string {
  const named = executable ?? (process.env.BLENDER_PATH || undefined);
  if (named !== undefined) return named;
  const installed = usualPaths().find((path) => existsSync(path));
  return installed === undefined || isOnPath() ? 'blender' : installed;
}

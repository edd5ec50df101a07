import { readdir } from 'node:fs/promises';
import { join } from 'node:path';

import { compareNaturally, fileError } from './files';

/** Lists the paths of the files directly in a folder whose names pass `wanted`, in natural order. */
export async function filesIn(folder: string, wanted: (name: string) => boolean): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((error: unknown) => {
    throw fileError(folder, error);
  });
  return (
    entries
      // Hidden files include the `._name.jpg` that macOS leaves on other file systems.
      .filter((entry) => !entry.isDirectory() && !entry.name.startsWith('.') && wanted(entry.name))
      .map(({ name }) => name)
      .sort(compareNaturally)
      .map((name) => join(folder, name))
  );
}

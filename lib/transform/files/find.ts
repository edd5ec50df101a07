import { stat } from 'node:fs/promises';

import type { FileName, Surroundings } from '../../../typings/transform';
import { accessRefusal, isPathAllowed } from '../../core/access';
import { createError, type TristimError } from '../../core/errors';
import { runJob } from '../../core/job';
import type { TaskOptions } from '../../core/task';

/** The folders that the call allows, and those that its config was loaded with. Undefined allows every file. */
export interface Permission {
  call: string[] | undefined;
  config: string[] | undefined;
}

export interface FoundFile {
  /** For a file that was not found, this is a name to give OpenColorIO, which will not find it either. */
  path: string;
  isFound: boolean;
}

/** Looks for files where OpenColorIO would, but only in the allowed folders. */
export class FileFinder {
  /** Each allowed path that was looked at, found or not. */
  readonly tried = new Set<string>();
  /** Maps the name that OpenColorIO is given for a missing file to the error that explains it. */
  readonly missing = new Map<string, TristimError>();

  constructor(
    private readonly surroundings: Surroundings,
    private readonly permission: Permission,
    private readonly task: TaskOptions,
  ) {}

  get isConfined(): boolean {
    return this.permission.call !== undefined || this.permission.config !== undefined;
  }

  /**
   * Finds a file. A missing file is not an error yet, because a list of looks such as `a|b` may not need it.
   *
   * @param subject - How an access error refers to the file.
   */
  async find({ src, isOwn }: FileName, subject: string): Promise<FoundFile> {
    const { call, config } = this.permission;
    const { searched, own } = await runJob('fileCandidates', { ...this.surroundings, src }, this.task);
    const lookedAt = new Set<string>();
    let isRefused = false;
    for (const path of new Set(isOwn ? [...searched, ...own] : searched)) {
      // The config's permission covers the places that the config chooses.
      const isConfigsChoice = !isOwn || !own.includes(path);
      const isAllowed = (await isPathAllowed(path, call)) && (!isConfigsChoice || (await isPathAllowed(path, config)));
      isRefused ||= !isAllowed;
      if (!isAllowed) continue;
      lookedAt.add(path);
      this.tried.add(path);
      if (await stat(path).catch(() => undefined)) return { path, isFound: true };
    }
    // The caller must not learn whether a file exists outside the allowed folders.
    if (isRefused) throw accessRefusal(subject);
    // OpenColorIO may still find it, in a config's archive.
    if (!this.isConfined) return { path: src, isFound: false };

    const standIn = `/tristim-missing-${this.missing.size}/file`;
    const places = [...lookedAt].map((path) => `'${path}'`).join(', ');
    this.missing.set(standIn, createError('ERR_FILE_NOT_FOUND', `${src}: no such file; looked for ${places}`));
    return { path: standIn, isFound: false };
  }
}

import { mkdtemp, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';

import { checkPath } from '../../core/check';
import { checkOutputPath, fileError, makeFolder, statFile, statIfPresent, withOutputFile } from '../../core/files';
import { onAbort, subtask, throwIfAborted, warn } from '../../core/task';
import { colorizeDataset } from '../colorize/dataset';
import type { Dataset } from '../dataset/dataset';
import type { FrameRecord } from '../dataset/fields';
import { numberedName } from '../dataset/paths';
import { inheritedOptions } from '../options';
import { countJobs } from './autoscale';
import { Blender } from './blender';
import { checkRenderOptions, type RenderConfig } from './config';
import { namesById } from './id-table';
import type { RenderOptions } from './options';
import { OutputStore } from './store';

export interface RenderResult {
  /** Blender's version. */
  blender: string;
  /** The kind of device that was used. */
  device: string;
  width: number;
  height: number;
  frameStart: number;
  frameEnd: number;
  /** The number of frames that were rendered, or that would be in a dry run. */
  rendered: number;
  /** The number of frames that were skipped because all of their files existed. */
  skipped: number;
  /** The folder of each dataset. */
  datasets: string[];
  /** The name of each object or material by its ID, if those outputs were rendered. */
  names: { segmentations?: Record<number, string>; materials?: Record<number, string> };
}

/** The script's answer to `configure`. */
interface Plan extends Pick<RenderResult, 'blender' | 'device' | 'frameStart' | 'frameEnd'> {
  camera: FrameRecord;
  /** For each output of IDs, the names of IDs 1, 2 and so on. */
  idNames: Record<string, string[] | undefined>;
  warnings: string[];
}

/** The share of progress that is left for previews. */
const PREVIEW_SHARE = 0.02;

/** One call of `renderAnimation`. */
class Render {
  readonly #stores: OutputStore[];
  readonly #blenders: Blender[] = [];
  /** Ends every job, when the caller aborts or one of them fails. */
  readonly #stop = new AbortController();
  readonly #logDir: string | undefined;

  constructor(
    private readonly scene: string,
    private readonly output: string,
    private readonly config: RenderConfig,
    private readonly options: RenderOptions,
  ) {
    this.#stores = config.scene.outputs.map((planned) => new OutputStore(output, planned));
    this.#logDir = options.logDir ?? (config.dryRun ? undefined : join(output, 'logs'));
  }

  async run(): Promise<RenderResult> {
    const { signal } = this.options;
    const stop = (): void => this.#stop.abort();
    const stopListening = onAbort(signal, stop);
    try {
      throwIfAborted(signal);
      return await this.#planAndRender();
    } catch (error) {
      stop();
      throwIfAborted(signal);
      throw fileError(this.output, error);
    } finally {
      await Promise.all(this.#blenders.map((blender) => blender.close()));
      stopListening();
    }
  }

  async #planAndRender(): Promise<RenderResult> {
    const { config, options, scene } = this;
    const mostJobs = await countJobs(config, options);
    if (this.#logDir !== undefined) await makeFolder(this.#logDir);
    const plan = await this.#start(0);
    for (const warning of plan.warnings) warn(options, `${scene}: ${warning}`);
    const { blender, device, frameStart, frameEnd, camera, idNames } = plan;
    const frames = Array.from({ length: frameEnd - frameStart + 1 }, (_, index) => frameStart + index);
    for (const store of this.#stores) await store.survey(frames, camera, idNames[store.output.folder], config, options);
    if (options.outputFile !== undefined) {
      await withOutputFile(options.outputFile, { ...options, inputs: [scene] }, (temporary) =>
        this.#blenders[0]!.ask({ save: resolve(temporary) }),
      );
    }

    const wanted = frames.filter((frame) => this.#needsFile(frame));
    if (!config.dryRun) {
      const unrecorded = frames.filter(
        (frame) => !this.#needsFile(frame) && this.#stores.some((store) => store.needsRecord(frame)),
      );
      await this.#drawPreviews(await this.#renderFrames(wanted, unrecorded, mostJobs), plan);
    }
    options.onProgress?.(1);
    const counts = { rendered: wanted.length, skipped: frames.length - wanted.length };
    const datasets = this.#stores.map(({ path }) => path);
    const names = Object.fromEntries(Object.entries(idNames).map(([folder, list = []]) => [folder, namesById(list)]));
    return { blender, device, width: camera.w!, height: camera.h!, frameStart, frameEnd, ...counts, datasets, names };
  }

  #needsFile(frame: number): boolean {
    return this.#stores.some((store) => store.needsFile(frame));
  }

  #start(job: number): Promise<Plan> {
    const { scene, config } = this;
    const log = this.#logDir === undefined ? undefined : join(this.#logDir, `job-${job}.log`);
    const { autoexec, timeout } = config;
    const blender = new Blender({
      executable: this.options.executable,
      scene,
      autoexec,
      timeout,
      log,
      signal: this.#stop.signal,
    });
    this.#blenders[job] = blender;
    return blender.ask({ configure: config.scene });
  }

  async #take(job: number, frame: number, scratch: string): Promise<void> {
    const folder = this.#needsFile(frame) ? resolve(scratch) : undefined;
    const camera = await this.#blenders[job]!.ask<FrameRecord>({ frame: { number: frame, folder } });
    for (const store of this.#stores) await store.accept(frame, camera, scratch);
    await rm(scratch, { recursive: true, force: true });
  }

  /**
   * Each job takes one unbroken run of frames, which suits simulations. Finished frames are recorded even after a
   * failure.
   */
  async #renderFrames(wanted: number[], unrecorded: number[], mostJobs: number): Promise<Dataset[]> {
    const { onJobProgress, onProgress } = this.options;
    const jobs = Math.min(mostJobs, wanted.length);
    await makeFolder(this.output);
    const scratch = await mkdtemp(join(this.output, '.tristim-'));
    let finished = 0;
    const work = async (job: number): Promise<void> => {
      const share = wanted.slice(
        Math.floor((job * wanted.length) / jobs),
        Math.floor(((job + 1) * wanted.length) / jobs),
      );
      onJobProgress?.({ job, done: 0, total: share.length });
      if (job > 0) await this.#start(job);
      for (const [index, frame] of share.entries()) {
        await this.#take(job, frame, join(scratch, String(job)));
        onJobProgress?.({ job, done: index + 1, total: share.length });
        onProgress?.((++finished / wanted.length) * (1 - PREVIEW_SHARE));
      }
      // Closing this Blender frees its memory for the remaining jobs.
      await this.#blenders[job]!.close();
    };

    const failures: unknown[] = [];
    const fail = (error: unknown): void => {
      failures.push(error);
      this.#stop.abort();
    };
    try {
      for (const frame of unrecorded) await this.#take(0, frame, join(scratch, '0'));
      await Promise.all(Array.from({ length: jobs }, (_, job) => work(job).catch(fail)));
    } catch (error) {
      fail(error);
    }
    await rm(scratch, { recursive: true, force: true });
    const datasets = [];
    for (const store of this.#stores) datasets.push(await store.save());
    if (failures.length > 0) throw failures[0];
    return datasets;
  }

  /** Previews are drawn over the whole dataset, so that all of its frames share one scale. */
  async #drawPreviews(datasets: Dataset[], { idNames, frameEnd }: Plan): Promise<void> {
    const previews = this.#stores.flatMap((store, index) =>
      store.output.previews.map((preview) => ({ ...preview, store, dataset: datasets[index]! })),
    );
    const whole = subtask(this.options, 1 - PREVIEW_SHARE, 1);
    for (const [index, { folder, options, store, dataset }] of previews.entries()) {
      const path = join(this.output, folder);
      if (!store.changed && (await statIfPresent(join(path, numberedName(frameEnd, '.png'))))) continue;
      const task = {
        ...inheritedOptions(this.options),
        ...subtask(whole, index / previews.length, (index + 1) / previews.length),
      };
      const scale = options.kind === 'segmentation' ? { numObjects: idNames[store.output.folder]?.length || 1 } : {};
      await colorizeDataset(dataset, path, { ...options, ...scale, ...task, force: true });
    }
  }
}

/**
 * Renders a .blend file's animation with Cycles, using your installed Blender without a display. Each output becomes a
 * dataset in its own folder. Calling it again resumes the render. The .blend file is never changed.
 *
 * @example
 * await renderAnimation('room.blend', 'render', { includeDepths: true, keyframeMultiplier: 4, jobs: 2 });
 */
export async function renderAnimation(
  blendFile: string,
  output: string,
  options: RenderOptions = {},
): Promise<RenderResult> {
  const config = checkRenderOptions(options);
  checkPath('output', output);
  await statFile(checkPath('blendFile', blendFile));
  if (options.outputFile !== undefined)
    await checkOutputPath(options.outputFile, { force: config.force, inputs: [blendFile] });
  return new Render(blendFile, output, config, options).run();
}

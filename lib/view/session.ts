// Answers the page's calls. All of the colour work is done by tristim's public functions.
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';

import type { Image } from '../core';
import { createError, usageError } from '../core/errors';
import { type GradePreview, planGrade, type PreviewChanges, type PreviewFrame, previewGrade } from '../grade';
import { type DescribedFile, describeFiles, type FileDescription } from '../tools';
import { type Config, loadConfig } from '../transform';
import { gradeCommand, namesOneFile, optionsFor, outputOf, splitName } from './command';
import type { ViewerOptions } from './options';
import { quoteCommand } from './platform';
import type { Clip, FrameReply, FrameRequest, LutReply, Overview, Selection, Settings, Side } from './protocol';
import { readSettings } from './requests';

/** Without these options, a frame is shown through the same view but ungraded. */
const UNGRADED: PreviewChanges = Object.fromEntries(
  `match matchFrom method cards chart corners matchCorners smooth regrain strength perShot exposure cdl cdlId cdlStyle lut
  lutStrength transform look`
    .split(/\s+/)
    .map((name) => [name, undefined]),
);
const DEFAULT_FPS = 25;
/** A shaper spreads the nodes over some 25 stops, so the LUT needs more of them. */
const SHAPED_SIZE = 65;
const LOG_SPACES = ['ACEScct', 'compositing_log', 'color_timing'];

function layersOf(file: DescribedFile): string[] {
  return file.error ? [] : (file.layers ?? []).map(({ name }) => name).filter((name) => name !== '');
}

function findSpace(config: Config, name: string): ReturnType<Config['colorSpace']> | undefined {
  const isKnown = config.colorSpaces.includes(name) || Object.hasOwn(config.roles, name);
  return isKnown ? config.colorSpace(name) : undefined;
}

export class Session {
  /** Only the clip on the screen is kept open, since each holds decoded frames. */
  #open: { clip: number; preview: Promise<GradePreview> } | undefined;
  readonly #imageIds = new WeakMap<Image, number>();
  #imageCount = 0;

  private constructor(
    private readonly files: DescribedFile[],
    private readonly config: Config,
    private readonly options: ViewerOptions,
  ) {}

  /** It fails for a mistake in the options, and if no input can be shown. */
  static async open(inputs: string | readonly string[], options: ViewerOptions): Promise<Session> {
    const { config, context, allowFiles, dataLayers, colorLayers, signal, onWarning } = options;
    const common = { allowFiles, signal, onWarning };
    const files = await describeFiles(inputs, { ...common, config, context, dataLayers, colorLayers });
    if (files.length === 0) throw usageError('there are no inputs');
    if (files.length > 1 && namesOneFile(options.output))
      throw usageError(`with several inputs, -o must be a folder, got "${options.output!}"`);
    const session = new Session(files, await loadConfig(config, common), options);
    const { firstClip: clip, settings } = session.overview();
    try {
      await session.#preview(clip);
      await session.#checkOutput(clip);
      // One damaged picture among several is reported on the page.
      if (files.length === 1) await session.frame({ clip, position: 0, settings, held: [] });
    } catch (error) {
      await session.close();
      throw error;
    }
    return session;
  }

  get clipCount(): number {
    return this.files.length;
  }

  overview(): Overview {
    const { config, options, files } = this;
    const { match, chart, cdl, lut, transform, look, exposure, to } = options;
    const clipOf = (file: DescribedFile): Clip => ({
      name: basename(file.path),
      path: file.path,
      layers: layersOf(file),
      fps: options.fps ?? (file.error ? undefined : file.fps) ?? DEFAULT_FPS,
    });
    return {
      clips: files.map(clipOf),
      firstClip: Math.max(
        0,
        files.findIndex(({ error }) => !error),
      ),
      settings: readSettings(options),
      colorSpaces: config.colorSpaces,
      displays: config.displays.map((name) => ({ name, views: config.views(name) })),
      looks: config.looks,
      to,
      hasMatch: (match ?? chart) !== undefined,
      hasLut: lut !== undefined,
      hasCorrections: (match ?? chart ?? cdl ?? lut ?? transform ?? look ?? exposure) !== undefined,
    };
  }

  async frame({ held, ...selection }: FrameRequest): Promise<FrameReply> {
    const { preview, frameNumber, changes } = await this.#locate(selection);
    const after = await preview.frame(frameNumber, changes);
    const before = await preview.frame(frameNumber, { ...changes, ...UNGRADED });
    const sideOf = ({ image, shader, outputColorSpace }: PreviewFrame): Side => ({
      imageId: this.#idOf(image),
      shader,
      outputColorSpace,
    });
    const images = [...new Set([before.image, after.image])].map((image) => {
      const { data, width, height, channels } = image;
      return { id: this.#idOf(image), data, width, height, channels };
    });
    return {
      before: sideOf(before),
      after: sideOf(after),
      images: images.filter(({ id }) => !held.includes(id)),
      colorSpace: after.colorSpace,
      pixelAspect: after.pixelAspect,
      frameNumber,
      frameCount: preview.frames.length,
      warnings: after.warnings,
    };
  }

  command({ clip, settings }: Selection): string {
    const options = { ...this.options, ...this.#changesFor(clip, settings) };
    return quoteCommand(gradeCommand(this.#file(clip), options));
  }

  async lut(selection: Selection): Promise<LutReply> {
    const { preview, frameNumber: frame, changes } = await this.#locate(selection);
    const file = this.#file(selection.clip);
    const { export: path = `${splitName(file)[0] || 'grade'}.cube`, lutFormat } = this.options;
    const name = basename(path);
    const shown = await preview.frame(frame, changes);
    const ownShaper = this.#shaperFor(file, shown.colorSpace);
    const { shaper = ownShaper, size = ownShaper === undefined ? undefined : SHAPED_SIZE } = this.options;
    const warnings: string[] = [];
    const onWarning = (message: string): void => {
      if (!shown.warnings.includes(message)) warnings.push(message);
    };
    const folder = await mkdtemp(join(tmpdir(), 'tristim-'));
    try {
      const written = await preview.writeLut(join(folder, name), {
        ...changes,
        frame,
        size,
        lutFormat,
        shaper,
        onWarning,
      });
      const bytes = new Uint8Array(await readFile(written.path));
      return {
        name,
        bytes,
        error: written.error,
        warnings: warnings.map((text) => text.replaceAll(written.path, name)),
      };
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }

  /** The next call reads the files again. */
  async close(): Promise<void> {
    const open = this.#open;
    this.#open = undefined;
    await open?.preview.then(
      (preview) => preview.close(),
      () => undefined,
    );
  }

  /** A plain `.cube` would clip linear light at 1, and be coarse in the shadows. A LUT that was asked for by name is left as asked. */
  #shaperFor({ format }: FileDescription, colorSpace: string): string | undefined {
    if ((this.options.export ?? this.options.lutFormat) !== undefined) return undefined;
    const encoding = findSpace(this.config, colorSpace)?.encoding ?? '';
    const isLinear = encoding === '' ? format === 'exr' : encoding.endsWith('-linear');
    return isLinear ? LOG_SPACES.find((name) => findSpace(this.config, name)) : undefined;
  }

  /** Planning refuses an output that the command could not write. */
  async #checkOutput(clip: number): Promise<void> {
    const { output, export: lutPath, signal } = this.options;
    if ((output ?? lutPath) === undefined) return;
    const file = this.#file(clip);
    const own = { output: outputOf(file, this.options).path, force: true, signal, onWarning: () => undefined };
    await planGrade(file.path, { ...optionsFor(file, this.options), ...own });
  }

  #file(clip: number): FileDescription {
    const file = this.files[clip]!;
    if (file.error) throw createError(file.error.code, file.error.message);
    return file;
  }

  #idOf(image: Image): number {
    if (!this.#imageIds.has(image)) this.#imageIds.set(image, this.#imageCount++);
    return this.#imageIds.get(image)!;
  }

  #changesFor(clip: number, settings: Settings): Settings & Pick<ViewerOptions, 'to'> {
    const isRendered = (settings.display ?? settings.view) !== undefined;
    const layer = this.#file(clip).layers && settings.layer;
    return { ...settings, layer, to: isRendered ? undefined : this.options.to };
  }

  #preview(clip: number): Promise<GradePreview> {
    if (this.#open?.clip === clip) return this.#open.preview;
    const file = this.#file(clip);
    const { signal, onWarning } = this.options;
    const options = {
      ...optionsFor(file, this.options),
      format: outputOf(file, this.options).format,
      signal,
      onWarning,
    };
    const preview = this.close().then(() => previewGrade(file.path, options));
    this.#open = { clip, preview };
    return preview;
  }

  async #locate({ clip, position, settings }: Selection): Promise<{
    preview: GradePreview;
    frameNumber: number;
    changes: PreviewChanges;
  }> {
    const preview = await this.#preview(clip);
    const frameNumber = preview.frames[Math.min(position, preview.frames.length - 1)]!;
    return { preview, frameNumber, changes: this.#changesFor(clip, settings) };
  }
}

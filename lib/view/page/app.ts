// Holds what is selected, and keeps the screen in step with it.
import type { Clip, FrameReply, Overview, Selection, Settings } from '../protocol';
import { call, catchingUp } from './api';
import { showControls, viewsOf } from './controls';
import { byId, clamp, element, messageOf, oncePerRepaint, showError, textElement, toast } from './dom';
import { showScopes, showValues } from './readouts';
import { type Comparison, Stage } from './stage';

export class App {
  readonly #showValues = oncePerRepaint(() => showValues(this.stage));
  readonly #showScopes = oncePerRepaint(() => showScopes(this.stage));
  readonly stage: Stage = new Stage(this.#showValues);
  readonly #loadFrame = catchingUp(() => this.#fetchFrame());
  readonly #loadCommand = catchingUp(async () => {
    element('command', HTMLInputElement).value = await call('command', this.#selection).catch(() => '');
  });

  #selection: Selection;
  #frameCount = 1;
  /** The shader on the screen has our exposure as a uniform. */
  #hasExposureUniform = false;
  #playing: AbortController | undefined;

  constructor(private readonly overview: Overview) {
    this.#selection = { clip: overview.firstClip, position: 0, settings: overview.settings };
    this.stage.comparison = overview.hasCorrections ? 'wipe' : 'after';
    new ResizeObserver(this.#showScopes).observe(byId('waveform'));
    for (const { canvas } of [this.stage.before, this.stage.after])
      canvas.addEventListener('webglcontextrestored', () => this.#repaint());
    void this.#select({});
  }

  get settings(): Settings {
    return this.#selection.settings;
  }

  change(change: Settings): void {
    const settings = { ...this.settings, ...change };
    if ('display' in change && !viewsOf(this.overview, settings.display).includes(settings.view ?? ''))
      settings.view = undefined;
    // With an exposure of 0 a grade leaves out the steps to linear light and back, so that takes another shader.
    const isUniform = this.#hasExposureUniform && Boolean(change.exposure);
    if (isUniform) this.stage.after.renderer.setUniforms({ exposure: change.exposure });
    void this.#select({ settings }, !isUniform);
  }

  compare(comparison: Comparison): void {
    this.stage.comparison = comparison;
    this.#repaint();
  }

  showChannel(channel: string): void {
    this.stage.channel = channel;
    this.stage.redraw();
  }

  chooseClip(wanted: number): void {
    const clip = clamp(wanted, 0, this.overview.clips.length - 1);
    if (clip === this.#selection.clip) return;
    this.#pause();
    const { layer = '' } = this.settings;
    const keptLayer = this.overview.clips[clip]!.layers.includes(layer) ? layer : undefined;
    this.#frameCount = 1;
    void this.#select({ clip, position: 0, settings: { ...this.settings, layer: keptLayer } });
  }

  stepClip(by: number): void {
    this.chooseClip(this.#selection.clip + by);
  }

  seek(position: number): void {
    this.#pause();
    void this.#select({ position: clamp(position, 0, this.#frameCount - 1) });
  }

  /** Among single pictures, the next frame is the next picture. */
  step(by: number): void {
    if (this.#frameCount > 1) this.seek(this.#selection.position + by);
    else this.stepClip(by);
  }

  /** Every frame is shown, so playing slows down if frames come more slowly than the clip's rate. */
  async togglePlaying(): Promise<void> {
    if (this.#playing || this.#frameCount === 1) {
      this.#pause();
      return;
    }
    const { signal } = (this.#playing = new AbortController());
    byId('play').ariaPressed = 'true';
    let due = performance.now();
    while (!signal.aborted) {
      await this.#select({ position: (this.#selection.position + 1) % this.#frameCount });
      await new Promise(requestAnimationFrame);
      due = Math.max(due + 1000 / this.#clip.fps, performance.now());
      await new Promise((resolve) => setTimeout(resolve, due - performance.now()));
    }
  }

  async copyCommand(): Promise<void> {
    await this.#loadCommand();
    const field = element('command', HTMLInputElement);
    if (field.value === '') {
      toast('There is no command to copy.');
      return;
    }
    try {
      await navigator.clipboard.writeText(field.value);
      toast('Copied the command.');
    } catch {
      field.select();
      toast('The browser did not allow copying. The command is selected below.');
    }
  }

  async downloadLut(): Promise<void> {
    const button = element('download', HTMLButtonElement);
    if (button.ariaBusy === 'true') return;
    button.ariaBusy = 'true';
    try {
      const { name, bytes, error, warnings } = await call('lut', this.#selection);
      const href = URL.createObjectURL(new Blob([bytes.slice()]));
      Object.assign(document.createElement('a'), { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
      const codes = (value: number): string => (255 * value).toFixed(2);
      const accuracy = error
        ? ` Over its whole domain, its error in 8-bit codes is ${codes(error.mean)} on average and ${codes(error.max)} at most.`
        : '';
      toast([`Downloaded ${name}.${accuracy}`, ...warnings].join('\n'));
    } catch (error) {
      toast(`The LUT could not be made: ${messageOf(error)}`);
    } finally {
      button.ariaBusy = 'false';
    }
  }

  get #clip(): Clip {
    return this.overview.clips[this.#selection.clip]!;
  }

  #pause(): void {
    this.#playing?.abort();
    this.#playing = undefined;
    byId('play').ariaPressed = 'false';
  }

  #repaint(): void {
    this.stage.redraw();
    this.#showScopes();
    this.#showValues();
  }

  async #select(change: Partial<Selection>, needsFrame: boolean = true): Promise<void> {
    const { clip, position, settings } = (this.#selection = { ...this.#selection, ...change });
    const { name, path } = this.#clip;
    document.title = `${name} – tristim view`;
    Object.assign(byId('name'), { textContent: name, title: path });
    element('clip', HTMLSelectElement).selectedIndex = clip;
    element('position', HTMLInputElement).value = String(position);
    showControls(this.overview, this.#clip, settings);
    if (change.settings ?? change.position === undefined) void this.#loadCommand();
    if (!needsFrame) {
      this.#repaint();
      return;
    }
    byId('stage').ariaBusy = 'true';
    await this.#loadFrame();
    byId('stage').ariaBusy = 'false';
  }

  async #fetchFrame(): Promise<void> {
    const asked = this.#selection;
    const held = [this.stage.before.picture, this.stage.after.picture].filter((picture) => picture !== undefined);
    try {
      const reply = await call('frame', { ...asked, held: held.map(({ id }) => id) });
      if (asked.clip !== this.#selection.clip) return;
      const pictures = new Map([...held, ...reply.images].map((picture) => [picture.id, picture]));
      this.#hasExposureUniform = false;
      this.stage.before.show(reply.before, pictures.get(reply.before.imageId)!);
      const isManaged = this.stage.after.show(reply.after, pictures.get(reply.after.imageId)!);
      this.#catchUpExposure(asked.settings, reply);
      this.#describe(reply, isManaged);
      showError(undefined);
      this.#repaint();
    } catch (error) {
      this.#pause();
      showError(error);
    }
  }

  /** The slider may have moved while the frame was on its way. */
  #catchUpExposure(asked: Settings, { after }: FrameReply): void {
    const { exposure = 0 } = this.settings;
    this.#hasExposureUniform =
      Boolean(asked.exposure) && after.shader.uniforms.some((each) => each.property === 'exposure');
    if (this.#hasExposureUniform) this.stage.after.renderer.setUniforms({ exposure });
    else if (exposure !== (asked.exposure ?? 0)) void this.#loadFrame();
  }

  #describe(
    { after, colorSpace, pixelAspect, frameNumber, frameCount, warnings }: FrameReply,
    isManaged: boolean,
  ): void {
    const { width, height } = this.stage.after.picture!;
    const spaces = [...new Set([colorSpace, after.outputColorSpace ?? colorSpace])].join(' → ');
    byId('facts').textContent = `${width} × ${height} · ${spaces}`;
    this.stage.pixelAspect = pixelAspect;
    this.#frameCount = frameCount;
    byId('transport').hidden = frameCount === 1;
    byId('frame-number').textContent = String(frameNumber);
    Object.assign(byId('position'), { max: String(frameCount - 1), ariaValueText: `Frame ${frameNumber}` });
    const unmanaged = `The result is in ${after.outputColorSpace!}, and this page shows its values as if they were sRGB.`;
    const lines = isManaged ? warnings : [unmanaged, ...warnings];
    // A screen reader would read the list again for each frame.
    if (lines.join('') !== byId('warnings').textContent)
      byId('warnings').replaceChildren(...lines.map((line) => textElement('li', line)));
  }
}

// Shows the picture, and handles zooming, panning and the wipe. Lengths are in the screen's own pixels, and not CSS's.
import type { Region } from '../../webgl';
import { byId, clamp, markChosen, oncePerRepaint, showError } from './dom';
import { Layer } from './layer';

export type Comparison = 'before' | 'wipe' | 'after';

interface Point {
  x: number;
  y: number;
}

const CHANNEL_NAMES: Readonly<Record<string, string>> = { r: 'Red', g: 'Green', b: 'Blue', a: 'Alpha' };
const LEAST_ZOOM = 1 / 64;
const MOST_ZOOM = 128;
const FIT_MARGIN = 12;

export class Stage {
  readonly before = new Layer('before');
  readonly after = new Layer('after');
  comparison: Comparison = 'after';
  channel = 'rgb';
  /** The pixel that the pointer was last over. */
  pointed: Point | undefined;
  pixelAspect = 1;
  readonly redraw = oncePerRepaint(() => {
    try {
      this.#draw();
    } catch (error) {
      showError(error);
    }
  });

  readonly #element = byId('stage');
  /** It is absent while the picture is fitted. `centre` is the place in the picture, from 0 to 1, at the stage's middle. */
  #view: { zoom: number; centre: Point } | undefined;
  /** From 0 to 1 across the stage. */
  #wipe = 0.5;

  constructor(onPoint: () => void) {
    const stage = this.#element;
    new ResizeObserver(this.redraw).observe(stage);
    stage.addEventListener('wheel', (event) => this.#onWheel(event), { passive: false });
    stage.addEventListener('pointerdown', (event) => this.#beginDrag(event));
    stage.addEventListener('dblclick', () => this.fit());
    stage.addEventListener('pointermove', (event) => {
      this.pointed = this.#pixelAt(this.#placeOf(event)) ?? this.pointed;
      onPoint();
    });
    byId('wipe').addEventListener('keydown', (event) => {
      const change = { ArrowLeft: -0.02, ArrowDown: -0.02, ArrowRight: 0.02, ArrowUp: 0.02, Home: -1, End: 1 }[
        event.key
      ];
      if (change === undefined) return;
      event.preventDefault();
      this.moveWipe(change);
    });
  }

  /** Returns the pixel in the middle of the stage, or the nearest to it. */
  get middlePixel(): Point {
    const { width = 1, height = 1 } = this.after.picture ?? {};
    const { x, y } = this.#centre;
    return { x: Math.min(Math.floor(x * width), width - 1), y: Math.min(Math.floor(y * height), height - 1) };
  }

  fit(): void {
    this.#view = undefined;
    this.redraw();
  }

  /** The point of the picture that is at `anchor` stays there. */
  zoomTo(wanted: number, anchor?: Point): void {
    const zoom = clamp(wanted, LEAST_ZOOM, MOST_ZOOM);
    if (!anchor) {
      this.#setView(zoom, this.#centre);
      return;
    }
    const { width, height } = this.#size;
    const target = this.#target;
    const { x, y } = anchor;
    const growth = zoom / this.#zoom;
    this.#setView(zoom, {
      x: (x - target.x + (width / 2 - x) / growth) / target.width,
      y: (y - target.y + (height / 2 - y) / growth) / target.height,
    });
  }

  zoomBy(factor: number, anchor?: Point): void {
    this.zoomTo(this.#zoom * factor, anchor);
  }

  panBy(right: number, down: number): void {
    const { width, height } = this.#target;
    const { x, y } = this.#centre;
    this.#setView(this.#zoom, { x: x - right / width, y: y - down / height });
  }

  moveWipe(change: number): void {
    this.#wipe = clamp(this.#wipe + change, 0, 1);
    this.redraw();
  }

  get #centre(): Point {
    return this.#view?.centre ?? { x: 0.5, y: 0.5 };
  }

  get #size(): { width: number; height: number } {
    const { width, height } = this.#element.getBoundingClientRect();
    const pixels = (length: number): number => Math.max(1, Math.round(length * devicePixelRatio));
    return { width: pixels(width), height: pixels(height) };
  }

  get #zoom(): number {
    if (this.#view) return this.#view.zoom;
    const { width = 1, height = 1 } = this.after.picture ?? {};
    const room = (length: number): number => Math.max(1, length - 2 * FIT_MARGIN * devicePixelRatio);
    return Math.min(room(this.#size.width) / (width * this.pixelAspect), room(this.#size.height) / height);
  }

  /** The picture's corner lies on a whole pixel, so that it is not resampled at 100%. */
  get #target(): Region {
    const { width: columns = 1, height: rows = 1 } = this.after.picture ?? {};
    const [width, height] = [columns * this.pixelAspect * this.#zoom, rows * this.#zoom];
    const { x, y } = this.#centre;
    const size = this.#size;
    return { x: Math.round(size.width / 2 - x * width), y: Math.round(size.height / 2 - y * height), width, height };
  }

  #setView(zoom: number, { x, y }: Point): void {
    this.#view = { zoom, centre: { x: clamp(x, 0, 1), y: clamp(y, 0, 1) } };
    this.redraw();
  }

  #placeOf({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = this.#element.getBoundingClientRect();
    return { x: (clientX - left) * devicePixelRatio, y: (clientY - top) * devicePixelRatio };
  }

  #pixelAt(place: Point): Point | undefined {
    const { width = 0, height = 0 } = this.after.picture ?? {};
    const target = this.#target;
    const x = Math.floor(((place.x - target.x) / target.width) * width);
    const y = Math.floor(((place.y - target.y) / target.height) * height);
    return x >= 0 && x < width && y >= 0 && y < height ? { x, y } : undefined;
  }

  #onWheel(event: WheelEvent): void {
    event.preventDefault();
    const distance = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    // A pinch on a trackpad arrives as a small scroll with the control key.
    this.zoomBy(2 ** clamp(-distance / (event.ctrlKey ? 70 : 300), -0.5, 0.5), this.#placeOf(event));
  }

  #beginDrag(down: PointerEvent): void {
    if (down.button > 1 || down.target === byId('error')) return;
    const stage = this.#element;
    const isWipe = down.target === byId('wipe');
    const dragging = new AbortController();
    let last = this.#placeOf(down);
    const onMove = (event: PointerEvent): void => {
      const place = this.#placeOf(event);
      if (isWipe) this.moveWipe(place.x / this.#size.width - this.#wipe);
      else this.panBy(place.x - last.x, place.y - last.y);
      stage.classList.toggle('panning', !isWipe);
      last = place;
    };
    const onEnd = (): void => {
      dragging.abort();
      stage.classList.remove('panning');
    };
    (isWipe ? byId('wipe') : stage).setPointerCapture(down.pointerId);
    stage.addEventListener('pointermove', onMove, { signal: dragging.signal });
    stage.addEventListener('lostpointercapture', onEnd, { signal: dragging.signal });
  }

  #draw(): void {
    if (!this.after.picture || !this.before.picture) return;
    const { width, height } = this.#size;
    const target = this.#target;
    const split = Math.round({ before: 1, wipe: this.#wipe, after: 0 }[this.comparison] * width);
    /** Returns the part of the picture between two columns of the stage. */
    const between = (start: number, end: number): string => {
      const [left, right] = [Math.max(start, target.x), Math.min(end, target.x + target.width)];
      const insets = [target.y / height, 1 - right / width, 1 - (target.y + target.height) / height, left / width];
      return left < right ? `inset(${insets.map((inset) => `${100 * Math.max(inset, 0)}%`).join(' ')})` : 'inset(50%)';
    };
    const filter = this.channel === 'rgb' ? '' : `url(#only-${this.channel})`;
    for (const [layer, start, end] of [
      [this.before, 0, split],
      [this.after, split, width],
    ] as const) {
      if (start < end) layer.draw(width, height, target);
      Object.assign(layer.canvas.style, { clipPath: between(start, end), filter });
    }
    byId('backdrop').style.clipPath = between(0, width);
    this.#label();
  }

  #label(): void {
    const wipe = byId('wipe');
    Object.assign(wipe, { hidden: this.comparison !== 'wipe', ariaValueNow: String(Math.round(100 * this.#wipe)) });
    wipe.style.left = `${100 * this.#wipe}%`;
    const badge = [this.comparison === 'before' && 'Before', CHANNEL_NAMES[this.channel]].filter(Boolean).join(' · ');
    Object.assign(byId('badge'), { hidden: badge === '', textContent: badge });
    byId('zoom').textContent = `${Math.round(100 * this.#zoom)}%`;
    byId('fit').ariaPressed = String(!this.#view);
    byId('actual').ariaPressed = String(this.#view?.zoom === 1);
    markChosen('compare', this.comparison);
    markChosen('channel', this.channel);
  }
}

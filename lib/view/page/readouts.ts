// Fills the side panel from what the GPU has computed.
import type { Picture } from '../protocol';
import { byId, textElement } from './dom';
import { drawScopes, shown } from './scopes';
import type { Stage } from './stage';

const SCOPE_PIXELS = 200_000;

export function showScopes(stage: Stage): void {
  const isBefore = stage.comparison === 'before';
  const layer = isBefore ? stage.before : stage.after;
  if (!layer.picture || byId('waveform').clientWidth === 0) return;
  const { width, height } = layer.picture;
  const step = Math.ceil(Math.sqrt((width * height) / SCOPE_PIXELS));
  const pixels = layer.read({ step });
  if (pixels) drawScopes({ pixels, width: Math.ceil(width / step) });
  byId('scope-side').textContent = isBefore ? 'Before' : 'After';
}

/** Returns RGBA, with white at 1. */
function storedColor({ data, width, channels }: Picture, x: number, y: number): number[] {
  const white = { 1: 255, 2: 65535 }[data.BYTES_PER_ELEMENT] ?? 1;
  const start = (y * width + x) * channels;
  const values = Array.from(data.subarray(start, start + channels), (value) => value / white);
  const alpha = channels % 2 === 0 ? values.pop()! : 1;
  return [...(values.length === 1 ? Array<number>(3).fill(values[0]!) : values), alpha];
}

/** Six characters fit in a column. */
function formatValue(value: number): string {
  if (!Number.isFinite(value)) return String(value).replace('Infinity', '∞');
  const wholeLength = value.toFixed(0).length;
  return Math.abs(value) >= 1e6 ? value.toExponential(0) : value.toFixed(Math.max(0, 5 - wholeLength));
}

function fillRow(id: string, cells: string[]): void {
  const row = byId(id);
  row.replaceChildren(row.firstElementChild!, ...cells.map((text) => textElement('td', text)));
}

/** Shows the pixel under the pointer, or else the one in the middle of the stage. */
export function showValues(stage: Stage): void {
  const source = stage.before.picture;
  if (!source) return;
  const { pointed } = stage;
  const { x, y } = pointed && pointed.x < source.width && pointed.y < source.height ? pointed : stage.middlePixel;
  byId('place').textContent = `${x}, ${y}`;
  fillRow('source-values', storedColor(source, x, y).map(formatValue));
  for (const side of ['before', 'after'] as const) {
    const color = [...(stage[side].read({ x, y, width: 1, height: 1 }) ?? [])];
    const codes = color.map((value) => Math.round(255 * shown(value)));
    fillRow(`${side}-values`, color.map(formatValue));
    byId(`${side}-values`).querySelector('i')!.style.background = `rgb(${codes.slice(0, 3).join(' ')})`;
    if (side === 'after') fillRow('after-codes', codes.map(String));
  }
}

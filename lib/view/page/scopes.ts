// The waveform, the vectorscope and the histogram. They show the code values of a sample of the result's pixels.
import { element } from './dom';

/** Float RGBA, with rows from the top. */
export interface Sample {
  pixels: Float32Array;
  width: number;
}

type Pen = CanvasRenderingContext2D;

/** These three add up to white, and the blue is light enough to read. */
const TRACE_COLORS = [
  [225, 45, 35],
  [15, 150, 20],
  [15, 60, 200],
] as const;
const GRID = '#ffffff26';
const LABEL = '#909090';
/** Rec.709's weights of red and blue in luma. */
const [KR, KB] = [0.2126, 0.0722];
const TARGETS = { R: [1, 0, 0], Y: [1, 1, 0], G: [0, 1, 0], C: [0, 1, 1], B: [0, 0, 1], M: [1, 0, 1] } as const;
const SKIN_ANGLE = (123 * Math.PI) / 180;
const BINS = 128;

/** A file clips values to this range, and takes NaN for 0. */
export function shown(value: number): number {
  return value > 0 ? Math.min(value, 1) : 0;
}

/** Transparent pixels are left out, since their colour is not seen. */
function forEachColor({ pixels, width }: Sample, visit: (rgb: number[], column: number) => void): void {
  const rgb = [0, 0, 0];
  for (let i = 0; i < pixels.length; i += 4) {
    if (pixels[i + 3] === 0) continue;
    for (let c = 0; c < 3; c++) rgb[c] = shown(pixels[i + c]!);
    visit(rgb, (i / 4) % width);
  }
}

/** Clears a scope, and returns a pen that works in CSS pixels. */
function begin(id: string): { pen: Pen; width: number; height: number } {
  const canvas = element(id, HTMLCanvasElement);
  const { clientWidth: width, clientHeight: height } = canvas;
  Object.assign(canvas, { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) });
  const pen = canvas.getContext('2d')!;
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, {
    font: '9px system-ui, sans-serif',
    textBaseline: 'middle',
    fillStyle: LABEL,
    strokeStyle: GRID,
  });
  return { pen, width, height };
}

function line(pen: Pen, fromX: number, fromY: number, toX: number, toY: number): void {
  pen.beginPath();
  pen.moveTo(fromX, fromY);
  pen.lineTo(toX, toY);
  pen.stroke();
}

/** Adds a trace's light to what is already drawn. */
function addTrace(pen: Pen, trace: ImageData, x: number, y: number, width: number, height: number): void {
  const canvas = new OffscreenCanvas(trace.width, trace.height);
  canvas.getContext('2d')!.putImageData(trace, 0, 0);
  pen.globalCompositeOperation = 'lighter';
  pen.drawImage(canvas, x, y, width, height);
}

/** A rare value stays visible, and a common one does not hide the detail around it. */
function brightness(count: number, typical: number): number {
  return Math.sqrt(count / (count + typical));
}

function drawWaveform(sample: Sample): void {
  const { pen, width, height } = begin('waveform');
  const [left, top, across, down] = [24, 8, Math.max(1, width - 30), Math.max(2, height - 16)];
  pen.textAlign = 'right';
  for (const level of [0, 25, 50, 75, 100]) {
    const y = top + Math.round((1 - level / 100) * (down - 1)) + 0.5;
    line(pen, left, y, left + across, y);
    pen.fillText(String(level), left - 4, y);
  }
  const trace = new ImageData(Math.min(sample.width, across), down);
  const counts = new Float32Array(3 * trace.width * down);
  // Columns of the trace take unequal numbers of the sample's, which would show as stripes.
  const columnOf = (column: number): number => Math.floor((column * trace.width) / sample.width);
  const shares = new Float32Array(trace.width);
  for (let column = 0; column < sample.width; column++) shares[columnOf(column)]!++;
  forEachColor(sample, (rgb, column) => {
    const x = columnOf(column);
    for (let c = 0; c < 3; c++) {
      // Each value is shared between two rows, or 8-bit steps would beat against them.
      const y = (1 - rgb[c]!) * (down - 1);
      const row = Math.min(Math.floor(y), down - 2);
      counts[3 * (row * trace.width + x) + c]! += (row + 1 - y) / shares[x]!;
      counts[3 * ((row + 1) * trace.width + x) + c]! += (y - row) / shares[x]!;
    }
  });
  const typical = (7 * (sample.pixels.length / 4)) / sample.width / down;
  for (let i = 0; i < counts.length / 3; i++) {
    trace.data[4 * i + 3] = 255;
    for (const [c, color] of TRACE_COLORS.entries()) {
      const light = 1.2 * brightness(counts[3 * i + c]!, typical);
      for (let part = 0; part < 3; part++) trace.data[4 * i + part]! += light * color[part]!;
    }
  }
  addTrace(pen, trace, left, top, across, down);
}

/** Returns Cb and Cr, which run from −0.5 to 0.5. */
function chromaOf([r, g, b]: readonly number[]): [number, number] {
  const luma = KR * r! + (1 - KR - KB) * g! + KB * b!;
  return [(b! - luma) / (2 - 2 * KB), (r! - luma) / (2 - 2 * KR)];
}

function drawVectorscope(sample: Sample): void {
  const { pen, width, height } = begin('vectorscope');
  const side = Math.max(2, Math.min(width, height) - 8);
  const radius = side / 2;
  // Green and magenta have the largest chroma, which is just under 0.6.
  const scale = radius / 0.6;
  pen.translate(Math.round(width / 2), Math.round(height / 2));
  pen.textAlign = 'center';
  pen.arc(0, 0, radius, 0, 2 * Math.PI);
  pen.stroke();
  line(pen, -radius, 0.5, radius, 0.5);
  line(pen, 0.5, -radius, 0.5, radius);
  pen.setLineDash([2, 3]);
  line(pen, 0, 0, radius * Math.cos(SKIN_ANGLE), -radius * Math.sin(SKIN_ANGLE));
  pen.setLineDash([]);
  pen.strokeStyle = '#ffffff60';
  for (const [name, color] of Object.entries(TARGETS)) {
    // The boxes are where 75% colour bars land.
    const [x, y] = chromaOf(color).map((value) => 0.75 * scale * value) as [number, number];
    const outwards = 1 + 11 / Math.hypot(x, y);
    pen.strokeRect(x - 3, -y - 3, 6, 6);
    pen.fillText(name, x * outwards, -y * outwards);
  }

  const trace = new ImageData(side, side);
  const counts = new Float32Array(side * side);
  forEachColor(sample, (rgb) => {
    const [cb, cr] = chromaOf(rgb);
    counts[Math.floor(radius - cr * scale) * side + Math.floor(radius + cb * scale)]!++;
  });
  const typical = (12 * (sample.pixels.length / 4)) / side ** 2;
  for (const [i, count] of counts.entries()) {
    if (count === 0) continue;
    const [cb, cr] = [((i % side) - radius) / scale, (radius - Math.floor(i / side)) / scale];
    const tint = [2.4 * cr, -0.3 * cb - 0.9 * cr, 2.4 * cb].map((value) => 255 * (0.75 + value));
    trace.data.set([...tint, 70 + 185 * brightness(count, typical)], 4 * i);
  }
  addTrace(pen, trace, -radius, -radius, side, side);
}

function drawHistogram(sample: Sample): void {
  const { pen, width, height } = begin('histogram');
  const [left, across, bottom] = [6, width - 12, height - 4];
  const counts = TRACE_COLORS.map(() => new Float32Array(BINS));
  forEachColor(sample, (rgb) => {
    for (let c = 0; c < 3; c++) counts[c]![Math.min(Math.floor(rgb[c]! * BINS), BINS - 1)]!++;
  });
  for (const share of [0, 0.25, 0.5, 0.75, 1]) {
    const x = Math.round(left + share * across) + 0.5;
    line(pen, x, 4, x, bottom);
  }
  // Clipped pixels pile up at the ends, and would flatten everything else. The square root lifts the rarer values too.
  const tallest = Math.max(1, ...counts.flatMap((bins) => [...bins.subarray(1, -1)]));
  Object.assign(pen, { globalCompositeOperation: 'lighter', globalAlpha: 0.75 });
  for (const [c, bins] of counts.entries()) {
    pen.beginPath();
    pen.moveTo(left, bottom);
    for (const [bin, count] of bins.entries())
      pen.lineTo(left + (bin / (BINS - 1)) * across, bottom - Math.min(Math.sqrt(count / tallest), 1) * (bottom - 5));
    pen.lineTo(left + across, bottom);
    pen.fillStyle = `rgb(${TRACE_COLORS[c]!.join(' ')})`;
    pen.fill();
  }
}

export function drawScopes(sample: Sample): void {
  for (const draw of [drawWaveform, drawVectorscope, drawHistogram]) draw(sample);
}

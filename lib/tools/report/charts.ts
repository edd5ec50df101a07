import type { Labels } from '../../analysis';
import { readableTextColor } from '../../color';
import { type Markup, markup } from './markup';
import type { Analysis } from '../measure';
import { percent, ratioText } from '../../words';

const GRAY = [['Grey', '#8a8f98']] as const;
const RGB = [
  ['Red', '#e5484d'],
  ['Green', '#30a46c'],
  ['Blue', '#3e7bfa'],
] as const;
const ALPHA = ['Alpha', '#8a8f98'] as const;

export function histogramCharts({ histogram, channels }: Analysis): Markup[] {
  const names = [...(channels < 3 ? GRAY : RGB), ALPHA];
  return histogram.map((counts, c) => {
    const [name, ink] = names[c]!;
    // A spike of clipped black or white would flatten all the rest, so it may run off the top.
    const top = Math.max(...counts.slice(1, -1)) * 1.05 || Math.max(...counts, 1);
    const steps = counts.map((count, x) => markup`V${100 - 100 * Math.min(1, count / top)}H${x + 1}`);
    const total = Math.max(
      1,
      counts.reduce((sum, count) => sum + count),
    );
    return markup`<figure>
<svg class="histogram" viewBox="0 0 256 100" preserveAspectRatio="none" role="img" aria-label="${name} histogram"><path d="M0 100${steps}V100Z" fill="${ink}"/></svg>
<figcaption><b>${name}</b> ${percent(counts[0]! / total)} at zero, ${percent(counts[255]! / total)} at full</figcaption>
</figure>`;
  });
}

/** Returns a point well inside each region, by city-block distance to its border. A centroid might lie outside. */
function innermostPoints({ data, width, height, count }: Labels): [number, number][] {
  const depths = new Uint16Array(data.length);
  const from = (i: number, neighbor: number, exists: boolean): number =>
    exists && data[neighbor] === data[i] ? depths[neighbor]! + 1 : 1;
  for (let i = 0; i < data.length; i++)
    depths[i] = Math.min(from(i, i - 1, i % width > 0), from(i, i - width, i >= width));
  const deepest = new Int32Array(count).fill(-1);
  for (let i = data.length - 1; i >= 0; i--) {
    depths[i] = Math.min(depths[i]!, from(i, i + 1, (i + 1) % width > 0), from(i, i + width, i < width * (height - 1)));
    if (depths[i]! > (depths[deepest[data[i]!]!] ?? 0)) deepest[data[i]!] = i;
  }
  return Array.from(deepest, (i) => [(i % width) + 0.5, Math.floor(i / width) + 0.5]);
}

/** Draws a dot for each region, sized by its share, and a line for each border, as thick as its contrast. */
export function graphChart({ regions, edges }: Analysis, labels: Labels): Markup {
  const points = innermostPoints(labels);
  const unit = Math.max(labels.width, labels.height) / 500;
  const lines = edges.map(({ a, b, contrast }) => {
    const [[x1, y1], [x2, y2]] = [points[a]!, points[b]!];
    return markup`<line x1="${x1}" y1="${y1}" x2="${x2}" y2="${y2}" stroke-width="${unit * (0.5 + 1.2 * Math.log(contrast))}"><title>Regions ${a} and ${b}: ${ratioText(contrast)}</title></line>`;
  });
  const dots = regions.map(({ label, hex, share }) => {
    const [x, y] = points[label]!;
    const radius = unit * (8 + 28 * Math.sqrt(share));
    const number = markup`<text x="${x}" y="${y}" fill="${readableTextColor(hex)}">${label}</text>`;
    return markup`<g><title>Region ${label}: ${hex}, ${percent(share)}</title><circle cx="${x}" cy="${y}" r="${radius}" fill="${hex}" stroke-width="${unit}"/>${number}</g>`;
  });
  return markup`<svg class="graph" viewBox="0 0 ${labels.width} ${labels.height}" font-size="${9 * unit}" role="img" aria-label="The graph of touching regions">${lines}${dots}</svg>`;
}

import { basename } from 'node:path';

import { paintRegions } from '../../analysis/pictures';
import { filledRoles } from '../../analysis/theme';
import { readableTextColor, toBase64 } from '../../color';
import { hasAlpha, type Image } from '../../core/image';
import type { TaskOptions } from '../../core/task';
import { encodeImage } from '../../io';
import { graphChart, histogramCharts } from './charts';
import { type Markup, markup } from './markup';
import type { Analysis, Measured } from '../measure';
import { STYLE } from './style';
import { countOf, describeImage, keyColors, percent, ratioText } from '../../words';

const PAIRS_SHOWN = 12;
const TABLE_ROWS = 6;

async function dataUrl(image: Image, format: 'png' | 'jpeg', task: TaskOptions): Promise<string> {
  return `data:image/${format};base64,${toBase64(await encodeImage(image, format, task))}`;
}

function chip(hex: string): Markup {
  return markup`<span class="chip" style="background:${hex}"></span>`;
}

function themeSection({ theme }: Analysis): Markup {
  const cards = filledRoles(theme).map(
    ([role, { hex, text }]) =>
      markup`<li style="background:${hex};color:${text}"><code>${hex}</code><br>${role.replace('-', ' ')}</li>`,
  );
  return markup`<h2>Theme</h2>
<p>Colours for a page or an app, each with text that meets WCAG AA.</p>
<ul class="cards">${cards}</ul>`;
}

function paletteSection({ palette }: Analysis): Markup {
  const bands = palette.map(({ hex, share }) => markup`<span style="flex:${1000 * share};background:${hex}"></span>`);
  const cards = palette.map(
    ({ hex, share }) =>
      markup`<li style="background:${hex};color:${readableTextColor(hex)}"><code>${hex}</code><br>${percent(share)}</li>`,
  );
  return markup`<h2>Palette</h2>
<p>${countOf(palette.length, 'colour')}, with the share of the pixels nearest to each.</p>
<div class="strip">${bands}</div>
<ul class="cards">${cards}</ul>`;
}

function pairsSection({ pairs }: Analysis): Markup {
  const readable = pairs.filter(({ largeLevel }) => largeLevel !== 'fail');
  const cards = readable
    .slice(0, PAIRS_SHOWN)
    .map(
      ({ dark, light, ratio, level }) =>
        markup`<li style="background:${dark};color:${light}"><b>${ratioText(ratio)}<span>${level === 'fail' ? 'AA large' : level}</span></b><code>${light}</code> on <code>${dark}</code></li>`,
    );
  const finding =
    readable.length === 0
      ? 'No two colours of the palette reach the 3:1 that WCAG asks of large text. Use black or white, as on the cards above.'
      : `Pairs that reach 3:1, enough for large text: ${readable.length} of ${pairs.length}, strongest first. Body text needs 4.5:1 for AA and 7:1 for AAA.`;
  return markup`<h2>WCAG pairs</h2>
<p>${finding}</p>
<ul class="cards pairs">${cards}</ul>`;
}

function regionTables({ regions, edges }: Analysis): Markup {
  const chips = new Map(regions.map(({ label, hex }) => [label, chip(hex)]));
  const cell = (label: number): Markup => markup`<td>${chips.get(label)!}${label}</td>`;
  const largest = [...regions].sort((a, b) => b.share - a.share).slice(0, TABLE_ROWS);
  const strongest = [...edges].sort((a, b) => b.contrast - a.contrast).slice(0, TABLE_ROWS);
  const borders = markup`<table><tr><th colspan="2">Strongest borders</th><th>Contrast</th></tr>
${strongest.map(({ a, b, contrast }) => markup`<tr>${cell(a)}${cell(b)}<td>${ratioText(contrast)}</td></tr>`)}</table>`;
  return markup`<table><tr><th>Largest regions</th><th>Mean</th><th>Share</th></tr>
${largest.map(({ label, hex, share }) => markup`<tr>${cell(label)}<td><code>${hex}</code></td><td>${percent(share)}</td></tr>`)}</table>
${edges.length > 0 ? borders : []}`;
}

/** Renders the report as one self-contained page with no scripts. */
export async function renderReport({ analysis, preview, labels }: Measured, task: TaskOptions): Promise<string> {
  const name = basename(analysis.file ?? 'a picture');
  const picture = await dataUrl(preview, hasAlpha(preview) ? 'png' : 'jpeg', task);
  const painted = await dataUrl(await paintRegions(preview, labels, analysis.regions, task), 'png', task);
  const frame = hasAlpha(preview) ? 'frame clear' : 'frame';
  const keys = keyColors(analysis).map(
    ({ name, hex, place }) =>
      markup`<li>${chip(hex)}<span>${name}<br><code>${hex}</code> <small>${place}</small></span></li>`,
  );
  return markup`<!doctype html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>Colours of ${name}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${name}</h1>
<p>${describeImage(analysis)}</p>
<div class="lead">
<div class="${frame}"><img src="${picture}" alt="${name}"></div>
<ul class="keys">${keys}</ul>
</div>
${themeSection(analysis)}
${paletteSection(analysis)}
<h2>Histograms</h2>
<p>How many pixels have each value, from zero on the left to full on the right.</p>
<div class="row">${histogramCharts(analysis)}</div>
${pairsSection(analysis)}
<h2>Regions</h2>
<p>${countOf(analysis.regions.length, 'region')} and ${countOf(analysis.edges.length, 'border')}, by watershed at ${labels.width}×${labels.height}.</p>
<div class="row">
<figure><div class="${frame}"><img src="${painted}" alt="The regions"></div><figcaption>Each region in its mean colour.</figcaption></figure>
<figure><div class="frame"><img class="faint" src="${painted}" alt="">${graphChart(analysis, labels)}</div><figcaption>Lines join regions that touch, thicker where they contrast more.</figcaption></figure>
</div>
<div class="row">${regionTables(analysis)}</div>
<footer>Made by tristim. Colours are shown in sRGB.</footer>
</body>
</html>
`.text;
}

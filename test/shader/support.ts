import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import type { Page } from 'playwright-core';

import type { Image, Shader, Transform, TransformInput } from '../../lib';
import type * as Webgl from '../../lib/webgl';
import { useChromium } from '../support/browser';
import { root } from '../support/files';
import { rowOf, seededRandom } from '../support/images';

declare global {
  // These exist in the page.
  var createRenderer: typeof Webgl.createRenderer;
  var shared: Webgl.Renderer;
}

delete process.env.OCIO;

/** A blank page that has loaded the built `tristim/webgl`. */
export function useWebglPage() {
  const browser = useChromium();
  let page: Page;
  beforeAll(async () => {
    page = await browser().newPage();
    const bundle = readFileSync(join(root, 'dist', 'webgl', 'index.mjs'), 'utf8');
    await page.addScriptTag({ type: 'module', content: `${bundle}\nglobalThis.createRenderer = createRenderer;` });
    await page.waitForFunction('globalThis.createRenderer');
  });
  return () => page;
}

export function onGpu(page: Page, shader: Shader | undefined, image: Image, uniforms = {}) {
  return page.evaluate(
    ({ shader, image, uniforms }) => {
      globalThis.shared ??= createRenderer(document.createElement('canvas'));
      shared.setShader(shader);
      shared.setImage(image);
      shared.setUniforms(uniforms);
      return shared.readPixels();
    },
    { shader, image, uniforms },
  );
}

/** Black, white, greys and the primaries, where formulas divide by zero, and then random colours from `draw`. */
function colors(draw: (random: () => number) => number[]) {
  const random = seededRandom(7);
  const corners = Array.from({ length: 8 }, (_, i) => [i & 1, (i >> 1) & 1, i >> 2, 1]);
  const grays = [1e-6, 0.001, 0.02, 0.18, 0.5, 0.9].map((gray) => [gray, gray, gray, 1]);
  return rowOf([...corners, ...grays, ...Array.from({ length: 1000 }, () => [...draw(random), random()])]);
}

const three = (value: () => number) => [value(), value(), value()];

export const UNIT_COLORS = colors((random) => three(random));
export const WIDE_COLORS = colors((random) => three(() => 2 * random() - 0.5));
/** Eighteen stops of light, with some negative channels. */
export const SCENE_COLORS = colors((random) => {
  const level = 2 ** (18 * random() - 11);
  return three(() => level * (1.1 * random() - 0.1));
});

export function cube(size: number, interpolation: 'linear' | 'tetrahedral'): Transform {
  const values = Float32Array.from({ length: 3 * size ** 3 }, (_, i) => {
    const node = Math.floor(i / 3);
    const rgb = [Math.floor(node / size ** 2), Math.floor(node / size) % size, node % size].map((n) => n / (size - 1));
    return 0.7 * rgb[i % 3] ** 1.4 + 0.3 * rgb[(i + 1) % 3] * (1 - 0.6 * rgb[(i + 2) % 3]);
  });
  return { type: 'lut3d', values, interpolation };
}

export function curves(length: number): Transform & { type: 'lut1d' } {
  const values = Float32Array.from({ length: 3 * length }, (_, i) => {
    const x = Math.floor(i / 3) / (length - 1);
    return 0.05 + 0.3 * x + 0.6 * x ** (1.2 + (i % 3));
  });
  return { type: 'lut1d', values };
}

/** Several transforms in one shader would hide each other's faults, so each is a case. */
export type Case = [name: string, transform: TransformInput, colors?: Image];

import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { applyTransform, convertImage, createShader, type Transform } from '../../lib';
import { CHANNELS, DEPTHS } from '../../lib/core/image';
import { describeWithChromium } from '../support/browser';
import { root } from '../support/files';
import { makeImage, maxDifference, noiseImage } from '../support/images';
import { cube, onGpu, useWebglPage } from './support';

const look: Transform[] = [{ type: 'exposureContrast', dynamic: ['exposure'] }, cube(5, 'tetrahedral')];
const picture = noiseImage(7, 5, 3, 'uint8');

test.each(['index.js', 'index.mjs'])('the bundle %s imports nothing', (name) => {
  expect(readFileSync(join(root, 'dist', 'webgl', name), 'utf8')).not.toMatch(/\brequire\(|^import\b|\bprocess\./m);
});

describeWithChromium('the renderer', () => {
  const page = useWebglPage();

  /** Returns the canvas as RGBA codes. */
  function drawn(image: typeof picture, shader: unknown, [width, height]: number[], target?: object) {
    return page().evaluate(
      ({ image, shader, width, height, target }) => {
        const canvas = new OffscreenCanvas(width, height);
        const renderer = createRenderer(canvas);
        renderer.setImage(image);
        renderer.setShader(shader as never);
        renderer.draw(target as never);
        const copy = new OffscreenCanvas(width, height).getContext('2d');
        copy.drawImage(canvas, 0, 0);
        renderer.dispose();
        return [...copy.getImageData(0, 0, width, height).data];
      },
      { image, shader, width, height, target },
    );
  }

  test('reads back every depth and layout, with rows from the top', async () => {
    for (const depth of DEPTHS) {
      for (const channels of CHANNELS) {
        const image = noiseImage(7, 5, channels, depth);
        const { data } = await convertImage(image, { depth: 'float32', channels: 4 });
        expect(maxDifference(await onGpu(page(), undefined, image), data)).toBeLessThan(1e-6);
      }
    }
  });

  test('reads a region, and every other pixel', async () => {
    await onGpu(
      page(),
      undefined,
      makeImage(7, 5, 3, 'float32', (x, y) => 10 * y + x),
    );
    const reds = await page().evaluate(() =>
      [...shared.readPixels({ x: 2, y: 1, height: 3, step: 2 })].filter((_, i) => i % 4 === 0),
    );
    expect(reds).toEqual([12, 14, 16, 32, 34, 36]);
  });

  test("draws the engine's codes, the right way up", async () => {
    const { data } = await applyTransform(picture, look, { channels: 4 });
    expect(maxDifference(await drawn(picture, await createShader(look), [7, 5]), data)).toBeLessThanOrEqual(1);
  });

  test('fits an image to the canvas, enlarges it as squares, and averages it when it is reduced', async () => {
    const stripes = (width: number, height: number) => makeImage(width, height, 1, 'uint8', (x) => x % 2);
    const [clear, black, white] = [
      [0, 0, 0, 0],
      [0, 0, 0, 255],
      [255, 255, 255, 255],
    ];
    expect(await drawn(stripes(2, 1), undefined, [4, 1])).toEqual([clear, black, white, clear].flat());
    const enlarged = await drawn(stripes(2, 1), undefined, [4, 1], { x: -1, y: 0, width: 6, height: 3 });
    expect(enlarged).toEqual([black, black, white, white].flat());
    expect(maxDifference(await drawn(stripes(16, 16), undefined, [1, 1]), [127.5, 127.5, 127.5, 255])).toBeLessThan(1);
  });

  test('compiles nothing for a uniform, and redraws by itself after a lost context', async () => {
    const outcome = await page().evaluate(
      async ({ shader, image }) => {
        const canvas = Object.assign(document.createElement('canvas'), { width: 7, height: 5 });
        const gl = canvas.getContext('webgl2', { preserveDrawingBuffer: true });
        const renderer = createRenderer(gl);
        const next = (name: string) =>
          new Promise((resolve) => canvas.addEventListener(name, () => setTimeout(resolve)));
        renderer.setShader(shader);
        renderer.setImage(image);
        renderer.draw();
        let compiled = 0;
        const compile = gl.compileShader.bind(gl);
        gl.compileShader = (stage) => (compiled++, compile(stage));
        renderer.setUniforms({ exposure: -1 });
        renderer.draw();
        const compiledForUniform = compiled;
        const [before, shown] = [renderer.readPixels(), canvas.toDataURL()];

        const control = gl.getExtension('WEBGL_lose_context');
        control.loseContext();
        await next('webglcontextlost');
        renderer.setImage(image);
        renderer.draw();
        let code;
        try {
          renderer.readPixels();
        } catch (error) {
          code = error.code;
        }
        control.restoreContext();
        await next('webglcontextrestored');
        const isRedrawn = canvas.toDataURL() === shown;
        return { compiledForUniform, code, isRedrawn, before, after: renderer.readPixels(), glError: gl.getError() };
      },
      { shader: await createShader(look), image: picture },
    );
    const darker = [{ type: 'exposureContrast', exposure: -1 } as const, look[1]];
    const { data } = await applyTransform(picture, darker, { channels: 4, depth: 'float32' });
    expect(outcome).toMatchObject({ compiledForUniform: 0, code: 'ERR_CONTEXT_LOST', isRedrawn: true, glError: 0 });
    expect(maxDifference(outcome.before, data)).toBeLessThan(1e-4);
    expect(maxDifference(outcome.after, outcome.before)).toBe(0);
  });

  test('refuses bad input with a code, and keeps working', async () => {
    const shaders = { good: await createShader(look), hlsl: await createShader([], { language: 'hlsl' }) };
    const codes = await page().evaluate(
      ({ good, hlsl, image }) => {
        const renderer = createRenderer(document.createElement('canvas'));
        return [
          () => createRenderer({} as never),
          () => renderer.draw(),
          () => renderer.setImage({ ...image, channels: 4 }),
          () => renderer.setImage({ ...image, data: [1] as never }),
          () => renderer.setImage({ data: new Uint8Array(2 ** 17), width: 2 ** 17, height: 1, channels: 1 }),
          () => renderer.setImage(image),
          () => renderer.setShader(hlsl),
          () => renderer.setShader(JSON.parse(JSON.stringify(good))),
          () => renderer.setShader({ ...good, code: 'nonsense' }),
          () => renderer.setUniforms({ gamma: 2 }),
          () => renderer.readPixels({ x: 5, width: 3 }),
          () => renderer.draw(),
          () => renderer.dispose(),
          () => renderer.draw(),
        ].map((call) => {
          try {
            call();
            return 'done';
          } catch (error) {
            return error.code;
          }
        });
      },
      { ...shaders, image: picture },
    );
    expect(codes).toEqual([
      ...['ERR_INVALID_TYPE', 'ERR_INVALID_VALUE', 'ERR_IMAGE_SIZE', 'ERR_INVALID_TYPE', 'ERR_LIMIT', 'done'],
      ...['ERR_INVALID_VALUE', 'ERR_INVALID_TYPE', 'ERR_WEBGL', 'ERR_UNKNOWN_NAME', 'ERR_OUT_OF_RANGE', 'done'],
      ...['done', 'ERR_WEBGL'],
    ]);
  });
});

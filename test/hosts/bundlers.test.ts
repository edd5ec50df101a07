import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

import { root, useFolders } from '../support/files';

const newFolder = useFolders();

function node(args: string[], cwd: string) {
  return execFileSync(process.execPath, args, { cwd, encoding: 'utf8', env: { ...process.env, OCIO: '' } });
}

/** Makes an app that has tristim and its dependencies installed as npm would, with no links. */
function createApp(code: string) {
  const app = newFolder();
  const lock = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
  const dependencies = Object.keys(lock.packages).filter((path) => path !== '' && !lock.packages[path].dev);
  for (const path of dependencies.filter((path) => existsSync(join(root, path))))
    cpSync(join(root, path), join(app, path), { recursive: true });
  const own = ['dist', 'package.json', 'assets/tristim.ocio', 'assets/blender', 'build/Release', 'prebuilds'];
  for (const path of own.filter((path) => existsSync(join(root, path))))
    cpSync(join(root, path), join(app, 'node_modules', 'tristim', path), { recursive: true });
  writeFileSync(join(app, 'app.cjs'), code);
  return app;
}

const CONVERT = `require('tristim').createProcessor({ type: 'colorSpace', src: 'linear', dst: 'sRGB' })
  .then((processor) => console.log(processor.applyColor([0.5])[0].toFixed(3)), (error) => console.log(error.code, error.message));`;

test('an app runs from only the files that @vercel/nft traces', () => {
  const app = createApp(`require('tristim/sim');\n${CONVERT}`);
  const trace = `require(${JSON.stringify(require.resolve('@vercel/nft'))}).nodeFileTrace(['app.cjs'])
    .then(({ fileList }) => console.log(JSON.stringify([...fileList])))`;
  const files: string[] = JSON.parse(node(['--eval', trace], app));
  const deployed = newFolder();
  for (const file of files) {
    mkdirSync(dirname(join(deployed, file)), { recursive: true });
    cpSync(join(app, file), join(deployed, file));
  }
  expect(node(['app.cjs'], deployed)).toBe('0.735\n');
  for (const path of ['assets/blender/tristim_scene.py', 'dist/transform/text-jobs.js'])
    expect(files).toContain(join('node_modules', 'tristim', path));
  expect(files.filter((file) => file.includes('cmake-js'))).toEqual([]);
});

test.each([
  ['the config', CONVERT],
  ['the addon', `try { require('tristim').runtimeInfo(); } catch (error) { console.log(error.code, error.message); }`],
])('an app that has bundled tristim, and so lost %s, is told to mark it external', (_what, code) => {
  const app = createApp(code);
  const outfile = join(newFolder(), 'server', 'chunks', 'app.cjs');
  const options = { entryPoints: ['app.cjs'], outfile, bundle: true, platform: 'node', logLevel: 'error' };
  node(['--eval', `require(${JSON.stringify(require.resolve('esbuild'))}).buildSync(${JSON.stringify(options)})`], app);
  expect(node([outfile], dirname(outfile))).toMatch(/^ERR_ADDON_LOAD tristim was bundled .* mark it as external/);
});

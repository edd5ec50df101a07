import { execFileSync } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';

import loadBuild from 'node-gyp-build';

import { root, useFolders } from '../support/files';
import { testWithLinks } from '../support/systems';

const newFolder = useFolders();
const addon = relative(root, (loadBuild as unknown as { path(folder: string): string }).path(root));

(process.platform === 'linux' ? describe : describe.skip)("the addon's symbols", () => {
  const symbols = (kind: string) =>
    execFileSync('nm', ['--dynamic', '--format=posix', kind, join(root, addon)], { encoding: 'utf8' })
      .trim()
      .split('\n')
      .map((line) => line.split(' ')[0]);

  test('export only the Node-API entry points', () => {
    expect(symbols('--defined-only').sort()).toEqual(['napi_register_module_v1', 'node_api_module_get_api_version_v1']);
  });

  test('take nothing from the host but Node-API: no V8, Node or libuv', () => {
    // All else comes from a library that it names, so the loader can resolve it without a host.
    const report = execFileSync('sh', ['-c', 'ldd -r "$1" 2>&1', 'sh', join(root, addon)], { encoding: 'utf8' });
    const fromHost = Array.from(report.matchAll(/undefined symbol: (\S+)/g), ([, name]) => name);
    expect(fromHost).toContain('napi_create_threadsafe_function');
    expect(fromHost.filter((name) => !name.startsWith('napi_'))).toEqual([]);
    expect(report).not.toMatch(/libGL|liblapack|libX11/);
  });

  test('include none that makes an external buffer', () => {
    expect(symbols('--undefined-only').filter((name) => /external_(array)?buffer/.test(name))).toEqual([]);
  });
});

testWithLinks('from an ASAR archive, the addon is found in the unpacked folder and the config in the archive', () => {
  const resources = newFolder();
  const [packed, unpacked] = ['app.asar', 'app.asar.unpacked'].map((name) =>
    join(resources, name, 'node_modules', 'tristim'),
  );
  for (const name of ['dist', 'package.json', 'assets/tristim.ocio'])
    cpSync(join(root, name), join(packed, name), { recursive: true });
  cpSync(join(root, addon), join(unpacked, addon));
  symlinkSync(join(root, 'node_modules'), join(resources, 'node_modules'));
  const program =
    "require('tristim').createProcessor({ type: 'colorSpace', src: 'linear', dst: 'sRGB' }).then((p) => console.log(p.applyColor([0.5])[0].toFixed(3)))";
  expect(
    execFileSync(process.execPath, ['--eval', program], {
      cwd: join(resources, 'app.asar'),
      encoding: 'utf8',
      env: { ...process.env, OCIO: '' },
    }),
  ).toBe('0.735\n');
});

import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { applyTransform, createShader, invert, parseConfig, type Shader, type Transform } from '../../lib';
import { findProgram } from '../support/browser';
import { useFolders } from '../support/files';
import { failure } from '../support/runtime';
import { configText, spaceText } from '../transform/support';
import { CASES } from './cases';
import { cube, UNIT_COLORS } from './support';

const newFolder = useFolders();
const exposure: Transform = { type: 'exposureContrast', exposure: 1.5, dynamic: ['exposure', 'gamma'] };

test('a shader is plain data, and the same each time', async () => {
  const transform = [exposure, cube(5, 'linear')];
  const shader = await createShader(transform);
  expect(shader).toMatchObject({ language: 'glsl-es-3.0', functionName: 'applyTransform' });
  expect(shader.uniforms).toEqual([
    { name: 'applyTransform_exposure', property: 'exposure', value: 1.5 },
    { name: 'applyTransform_gamma', property: 'gamma', value: 1 },
  ]);
  expect(JSON.stringify(structuredClone(shader))).toBe(JSON.stringify(await createShader(transform)));
});

test('the value of a dynamic property is not in the code, and the engine ignores the list', async () => {
  expect((await createShader({ ...exposure, exposure: 0 })).code).toBe((await createShader(exposure)).code);
  expect(await applyTransform(UNIT_COLORS, exposure)).toEqual(
    await applyTransform(UNIT_COLORS, { ...exposure, dynamic: undefined }),
  );
});

test("a file's own dynamic properties are frozen", async () => {
  const src = join(newFolder(), 'grade.ctf');
  writeFileSync(
    src,
    `<?xml version="1.0"?><ProcessList version="2" id="a"><ExposureContrast inBitDepth="32f" outBitDepth="32f" style="linear">
    <ECParams exposure="1.25" contrast="1" pivot="0.18"/><DynamicParameter param="EXPOSURE"/></ExposureContrast></ProcessList>`,
  );
  const { code, uniforms } = await createShader({ type: 'file', src });
  expect(uniforms).toEqual([]);
  expect(code).toContain('1.25');
  expect(code).not.toMatch(/uniform|applyTransform_exposure/);
});

test('no name or description reaches the code', async () => {
  const text = 'oops */ \n#error oops';
  const config = await parseConfig(
    configText(spaceText('oops', `!<CDLTransform> {name: ${JSON.stringify(text)}, power: [1.1, 1, 1]}`)),
  );
  const transform: Transform[] = [
    { type: 'cdl', id: text, description: text, power: 1.2 },
    { type: 'colorSpace', src: 'lin', dst: 'oops' },
  ];
  expect((await createShader(transform, { config })).code).not.toContain('oops');
});

test.each([
  '',
  'a b',
  'f(){}//',
  '1st',
  '_x',
  'a__b',
  'x_',
  'gl_Grade',
  'main',
  'mix',
  'vec4',
  'float3',
  'é',
  'x'.repeat(65),
])('the function name %j is refused', async (functionName) => {
  await expect(createShader([], { functionName })).rejects.toEqual(failure('ERR_INVALID_VALUE', 'functionName'));
});

test('what cannot be done is refused with its cause', async () => {
  await expect(createShader([], { language: 'metal' as never })).rejects.toEqual(failure('ERR_INVALID_VALUE', 'hlsl'));
  await expect(createShader([exposure, exposure])).rejects.toEqual(failure('ERR_INVALID_VALUE', 'only one'));
  await expect(createShader(exposure, { size: 9 })).rejects.toEqual(failure('ERR_INVALID_VALUE', 'baked'));
  await expect(createShader([], { signal: AbortSignal.abort() })).rejects.toEqual(failure('ABORT_ERR'));
  await expect(createShader({ type: 'file', src: __filename }, { allowFiles: false })).rejects.toEqual(
    failure('ERR_FILE_ACCESS'),
  );
  for (const transform of [{ type: 'toneMap' }, { type: 'mix', amount: 0.5, transform: exposure }] as const)
    await expect(createShader(invert(transform))).rejects.toEqual(failure('ERR_UNSUPPORTED_TRANSFORM', 'inverse'));
});

test('tables that do not fit in one texture of 2048² go on in another', async () => {
  const long: Transform = {
    type: 'lut1d',
    channels: 1,
    values: new Float32Array(2 ** 20).map((_, i) => (i / 2 ** 20) ** 2),
  };
  const { textures } = await createShader(
    Array(5)
      .fill([long, { type: 'cdl', saturation: 0.9 }])
      .flat(),
  );
  expect(textures.map(({ width, height }) => [width, height])).toEqual([
    [2048, 2048],
    [2048, 512],
  ]);
});

const validator = findProgram('glslangValidator');

(validator ? describe : describe.skip)('the reference compiler', () => {
  const programs = {
    'glsl-4.0': (shaders: Shader[], calls: string) =>
      `#version 400\n${shaders.map(({ code }) => code).join('')}in vec4 given;\nout vec4 c;\nvoid main() {\nc = given;\n${calls}}`,
    hlsl: (shaders: Shader[], calls: string) =>
      `${shaders.map(({ code }) => code).join('')}float4 main(float4 c : COLOR0) : SV_Target {\n${calls}return c;\n}`,
  };

  test.each(['glsl-4.0', 'hlsl'] as const)('accepts every case in %s, all in one program', async (language) => {
    const shaders = [];
    for (const [i, transform] of [exposure, ...CASES.map(([, each]) => each)].entries())
      shaders.push(await createShader(transform, { language, functionName: `case${i}`, onWarning: () => undefined }));
    const folder = newFolder();
    const calls = shaders.map(({ functionName }) => `c = ${functionName}(c);\n`).join('');
    writeFileSync(join(folder, 'all.frag'), programs[language](shaders, calls));
    const flags = language === 'hlsl' ? ['-D', '-V', '-Od', '-e', 'main', '--auto-map-bindings'] : [];
    const { status, stdout } = spawnSync(validator, [...flags, 'all.frag'], { cwd: folder, encoding: 'utf8' });
    expect(stdout).not.toContain('ERROR');
    expect(status).toBe(0);
  });
});

import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// A subject may import from the layers after its own, and from its own layer.
const layers = [
  ['cli'],
  ['view'],
  ['tools'],
  ['queue', 'sim', 'barcode'],
  ['grade'],
  ['video', 'match', 'compare', 'analysis', 'shader', 'webgl'],
  ['transform', 'io'],
  ['space', 'words'],
  ['core'],
  ['color', 'spelling'],
];

const oneWayImports = layers.slice(1).flatMap((subjects, index) =>
  subjects.map((subject) => ({
    files: [`lib/${subject}/**`],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: `^(\\.\\./)+(${layers
                .slice(0, index + 1)
                .flat()
                .join('|')})(/|$)`,
              message: 'Imports point one way: see docs/architecture.md.',
            },
          ],
        },
      ],
    },
  })),
);

// The command line holds no decisions, so it sees each subject only through its index.ts.
const subjects = layers.slice(1).flat().join('|');
const PUBLIC_ONLY = "lib/cli may import only a subject's index.ts: see docs/architecture.md.";

/** @param {number} depth - How many folders a file lies below lib. */
function publicImportsOnly(depth) {
  const deepPath = `^(\\.\\.\\x2f){${depth}}(${subjects})\\x2f(?!index\\.js$)`;
  const loaders = [
    'ImportExpression > Literal',
    'CallExpression[callee.name="require"] > Literal',
    'TSImportType Literal',
  ];
  return {
    files: [`lib/cli/${'*/'.repeat(depth - 1)}*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex: deepPath, message: PUBLIC_ONLY }] }],
      'no-restricted-syntax': [
        'error',
        ...loaders.map((loader) => ({ selector: `${loader}[value=/${deepPath}/]`, message: PUBLIC_ONLY })),
      ],
    },
  };
}

export default tseslint.config(
  { ignores: ['build', 'dist', 'out'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { 'no-duplicate-imports': 'error' } },
  {
    files: ['{lib,typings,bench,scripts,examples}/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': ['error', { fixStyle: 'inline-type-imports' }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      // With noUncheckedIndexedAccess, `!` is how an index known to be in range is read.
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
  { files: ['test/**/*.ts'], extends: [tseslint.configs.recommended], languageOptions: { globals: globals.jest } },
  { files: ['lib/**/*.ts'], rules: { 'no-nested-ternary': 'error' } },
  { files: ['examples/electron/renderer.mjs'], languageOptions: { globals: globals.browser } },
  ...oneWayImports,
  ...[1, 2, 3].map(publicImportsOnly),
);

import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// A subject may import from the layers after its own, and from its own layer.
const layers = [
  ['cli'],
  ['tools'],
  ['queue', 'sim', 'barcode'],
  ['grade'],
  ['video', 'match', 'compare', 'analysis'],
  ['transform', 'io'],
  ['space'],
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
  ...oneWayImports,
);

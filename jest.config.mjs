import { availableParallelism } from 'node:os';

export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  testTimeout: 120_000,
  maxWorkers: Math.min(availableParallelism(), 8),
  transform: { '\\.ts$': ['@swc/jest', { jsc: { parser: { syntax: 'typescript' }, target: 'es2022' } }] },
  // The source writes `import('./x.js')`, as Node requires of the compiled code.
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  // Jest looks globals up slowly; these are the ones used in loops over pixels.
  sandboxInjectedGlobals: ['Math', 'Number'],
};

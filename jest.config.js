export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  testPathIgnorePatterns: ['/fixtures/'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': '<rootDir>/test/support/transform.cjs' },
  setupFiles: ['<rootDir>/test/support/seed.ts'],
  // It only ends a test that hangs, so it must hold on a busy machine too.
  testTimeout: 300_000,
  // Many tests wait on real time, so more workers than cores finish sooner.
  maxWorkers: 3,
};

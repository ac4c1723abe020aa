// Node reads these certificates at each start, which takes 0.1 s. Only the tests of installing use the network.
if (!process.argv.some((word) => word.includes('.install.'))) delete process.env.NODE_EXTRA_CA_CERTS;

export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  testPathIgnorePatterns: ['/fixtures/'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': '<rootDir>/test/support/transform.cjs' },
  setupFiles: ['<rootDir>/test/support/set-up.ts'],
  // It only ends a test that hangs, so it must hold on a busy machine too.
  testTimeout: 300_000,
  // Many tests wait on real time, so more workers than cores finish sooner.
  maxWorkers: 5,
};

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

// What the tests start inherits this, so no recording or stop lands in the real state folder.
const state = mkdtempSync(join(tmpdir(), 'marsupial-state-'));
process.env.XDG_STATE_HOME = state;
delete process.env.STATE_DIRECTORY;
process.once('exit', () => rmSync(state, { recursive: true, force: true }));

// Node reads these certificates at each start, which takes 0.1 s. Only the tests of installing use the network.
if (!process.argv.some((word) => word.includes('.install.'))) delete process.env.NODE_EXTRA_CA_CERTS;

export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  testPathIgnorePatterns: ['/fixtures/'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': '<rootDir>/test/support/transform.cjs' },
  setupFiles: ['<rootDir>/test/support/set-up.ts'],
  // By default Jest only marks a file's globals as deleted, which frees nothing and takes time.
  testEnvironmentOptions: { globalsCleanup: 'off' },
  // It only ends a test that hangs, so it must hold on a busy machine too.
  testTimeout: 300_000,
  // Many tests wait on real time, so more workers than cores finish sooner.
  maxWorkers: 5,
};

import { existsSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import type { Finding } from './findings.ts';
import type { VerifyOptions } from './verify-team.ts';

/** The first line of each test file, by which one may be written over. */
export const TEST_HEADER = '// Written by "marsupial verify --test". Each test fails until its fault is fixed.';

/** Text for a comment, which nothing in a user's names can end. */
const oneLine = (text: string): string => text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ');

/** The source of a Jest file, to be saved as `path`, with a test for each finding. */
export function jestTestOf(
  findings: readonly Finding[],
  files: readonly string[],
  options: VerifyOptions,
  path: string,
): string {
  const sources = files.map((file) => {
    const found = [file, `${file}.yaml`].find(existsSync);
    const way = found && relative(dirname(resolve(path)), resolve(found)).replaceAll(sep, '/');
    return way ? `join(here, ${JSON.stringify(way)})` : JSON.stringify(file);
  });
  const { link, copies, reduce, tree, seed, set, maxStates, maxSeconds } = options;
  const used = new Set(findings.map(({ kind }) => (kind === 'unreachable' ? 'verifyTeam' : 'replayTrace')));
  return [
    TEST_HEADER,
    "import { dirname, join } from 'node:path';",
    "import { fileURLToPath } from 'node:url';",
    `import { ${[...used].sort().join(', ')} } from 'marsupial-robotics/verify';`,
    '',
    'const here = dirname(fileURLToPath(import.meta.url));',
    `const team = [${sources.join(', ')}];`,
    `const options = ${JSON.stringify({ link, copies, reduce, tree, seed, set, maxStates, maxSeconds })};`,
    ...findings.flatMap((finding) => [
      '',
      `test(${JSON.stringify(`fixed: ${finding.message}`)}, async () => {`,
      ...bodyOf(finding).map((line) => `  ${line}`),
      '}, 150_000);',
    ]),
    '',
  ].join('\n');
}

function bodyOf({ kind, message, trace, steps, goal, rule }: Finding): string[] {
  if (kind === 'unreachable')
    return [
      'const { complete, findings } = await verifyTeam(team, options);',
      'expect(complete).toBe(true);',
      `expect(findings.map(({ message }) => message)).not.toContain(${JSON.stringify(message)});`,
    ];
  const about = Object.entries({ goal, rule })
    .flatMap(([key, name]) => (name === undefined ? [] : `, ${key}: ${JSON.stringify(name)}`))
    .join('');
  return [
    'const steps = [',
    ...steps.flatMap((step, index) => [`  // ${oneLine(trace[index] ?? '')}`, `  ${JSON.stringify(step)},`]),
    '];',
    `const { fault } = await replayTrace(team, { kind: '${kind}'${about}, steps }, options);`,
    'expect(fault).toBeUndefined();',
  ];
}

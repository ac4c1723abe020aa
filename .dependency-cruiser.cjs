const { devDependencies, peerDependencies } = require('./package.json');

// A folder imports only from the rows below it, and never from its own row.
const rows = [
  ['cli'],
  ['editor'],
  ['inspector'],
  ['verify'],
  ['runtime'],
  ['language'],
  ['missions'],
  ['trees', 'machines', 'skills', 'drivers', 'links', 'recording'],
  ['devices'],
  ['sim'],
  ['algorithms', 'protocols'],
  ['core'],
];

const layerRules = rows.flatMap((row, index) =>
  row.flatMap((folder) => {
    const barred = [...rows.slice(0, index + 1).flat(), 'index\\.ts'].filter((other) => other !== folder);
    return {
      name: `${folder}-imports-only-lower-rows`,
      severity: 'error',
      from: { path: `^${folder}/` },
      // Node has a module `inspector` too.
      to: {
        dependencyTypesNot: ['core'],
        path: `^(${barred.join('|')})(/|$)`,
        ...(folder !== 'core' && { pathNot: '^devices/specs\\.ts$' }),
      },
    };
  }),
);

const notInstalledForUsers = Object.keys(devDependencies).filter(
  (name) => !name.startsWith('@types/') && !(name in peerDependencies),
);

module.exports = {
  forbidden: [
    ...layerRules,
    {
      name: 'what-ships-is-handed-to-a-run',
      severity: 'error',
      from: { path: '^(runtime|verify)/' },
      to: { path: '^missions/' },
    },
    {
      name: 'specs-import-only-core',
      severity: 'error',
      from: { path: '^devices/(specs|.*/spec)\\.ts$' },
      to: { path: '^(devices|sim|algorithms|protocols)/', pathNot: '/spec\\.ts$' },
    },
    {
      // The files at the top of machines/ run state graphs, and missions/index.ts lists what ships.
      // devices/specs.ts has `specsOf`, which index.ts exports, and the types that it gives.
      name: 'what-ships-uses-only-the-public-api',
      severity: 'error',
      from: { path: '^(skills|machines/[^/]+|missions/[^/]+)/' },
      to: {
        dependencyTypes: ['local'],
        pathNot:
          '^((core/index|devices/specs|machines/define-machine)\\.ts|(algorithms|protocols|skills|machines/[^/]+|missions/[^/]+)/)',
      },
    },
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'only-the-bundled-page-imports-dev-dependencies',
      severity: 'error',
      from: { pathNot: '^(inspector|editor)/web/' },
      to: { path: `(^|node_modules/)(${notInstalledForUsers.join('|')})(/|$)` },
    },
    {
      name: 'pure-folders-have-no-streams-or-io',
      severity: 'error',
      from: { path: '^(algorithms|protocols)/' },
      to: { path: '(^|/)(rxjs|xstate)/|^(node:)?(fs|net|timers|child_process)$|^core/kernel/(clock|queue)\\.' },
    },
  ],
  options: { doNotFollow: { path: 'node_modules' }, tsPreCompilationDeps: true },
};

// Bundles the package's entry points and programs into dist/, and removes from there whatever has no source.
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decode } from '@jridgewell/sourcemap-codec';
import { rolldown } from 'rolldown';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** What is started by its path, and has the library's code in common with the entry points. */
const PROGRAMS = ['cli/main', 'cli/reload/check-process', 'verify/trial-worker', 'editor/server/worker'];
/** What is started by its path, and must stay small. Each is a bundle of its own. */
const HELPERS = [
  'language/compile-process',
  'runtime/rig/guardian-process',
  'drivers/rosbridge/last-resort',
  'verify/fresh-modules-hooks',
];
const ENTRY_POINTS = Object.values(manifest.exports).flatMap(
  (it) => /^\.\/dist\/(.*)\.js$/.exec(it.default)?.[1] ?? [],
);

/**
 * Libraries that every start needs. Zod is made to work with another copy of itself. Those that are not listed stay
 * packages: they are loaded on demand, and may have binaries or workers beside them.
 */
const INLINED = [
  '@exodus/bytes',
  '@rgrove/parse-xml',
  'cli-progress',
  'commander',
  'crc',
  'croner',
  'fast-png',
  'fastest-levenshtein',
  'geographiclib-geodesic',
  'jpeg-js',
  'ml-matrix',
  'pure-rand',
  'quaternion',
  'tinyqueue',
  'yaml',
  'zod',
];
/** CommonJS packages that stay outside the bundle, so that users' code has the same instance, or for their binaries or files. */
const REQUIRED = ['rxjs', 'xstate', 'serialport', 'jiti'];
const external = Object.keys({
  ...manifest.dependencies,
  ...manifest.optionalDependencies,
  ...manifest.peerDependencies,
})
  .filter((name) => ![...INLINED, ...REQUIRED].includes(name))
  .map((name) => new RegExp(`^${name}(/|$)`));

/** The pages, and the stamps by which the other steps of the build know what is fresh. */
const WRITTEN_BY_OTHERS = /^(\.|(inspector|editor)\/page\/)/;

const sourceOf = (name) => join(root, `${name}.ts`);
const STACKS = `import ${JSON.stringify(join(root, 'scripts/source-stacks.js'))};`;
const sourceStacks = {
  name: 'source-stacks',
  transform: {
    filter: { id: [...ENTRY_POINTS, 'cli/program', 'verify/trial-worker'].map(sourceOf) },
    handler: (code) => ({ code: `${code}\n${STACKS}`, map: null }),
  },
};

/** Each export of a package, with the file that holds it. RxJS's index would load 200 files, and we use a third. */
function exportsOf(id) {
  if (id !== 'rxjs') return Object.keys(createRequire(import.meta.url)(id)).map((name) => [name, id]);
  const index = readFileSync(join(root, 'node_modules/rxjs/dist/esm/index.js'), 'utf8');
  const lines = [...index.matchAll(/export \{ (.*) \} from '\.(.*)'/g)];
  return lines.flatMap(([, names, path]) => names.split(', ').map((name) => [name, `rxjs${path}`]));
}

/** Gives the same objects as `import` would. But that has Node scan each file for its exports, and load all of them. */
const required = {
  name: 'required',
  resolveId: { filter: { id: new RegExp(`^(${REQUIRED.join('|')})(/|$)`) }, handler: (id) => `\0required:${id}` },
  load: {
    filter: { id: /^\0required:/ },
    handler(id) {
      const exported = exportsOf(id.split(':')[1]);
      return [
        "import { createRequire } from 'node:module';",
        'const load = createRequire(import.meta.url);',
        'const exportOf = (path, name) => load(path)[name];',
        ...exported.map(([name, path]) => `export const ${name} = /* @__PURE__ */ exportOf('${path}', '${name}');`),
      ].join('\n');
    },
  },
};

/** Inlined libraries of plain functions, which few runs call and which build tables as they load. */
const DEFERRED = /^(fast-png|jpeg-js)$/;

/** Rolldown runs the top level of what is required at the first `require`, which here is the first call. */
const deferred = {
  name: 'deferred',
  resolveId: {
    filter: { id: DEFERRED },
    handler: (id, _importer, { kind }) => (kind === 'require-call' ? null : `\0deferred:${id}`),
  },
  load: {
    filter: { id: /^\0deferred:/ },
    async handler(virtual) {
      const id = virtual.split(':')[1];
      const library = await import(id);
      return Object.keys(library.default ?? library)
        .map((name) => `export const ${name} = (...args) => require('${id}').${name}(...args);`)
        .join('\n');
    },
  },
};

/** The command's own code, and the parts of Zod that only users of the exported `z` can reach. */
const NOT_FOR_EVERY_START =
  /commander|zod.(index|v4.(locales.(?!en\.js)|core.(index|compile)|classic.(external|index|from-json)))/;

/** Node takes longer over many files than over many bytes, so what every run imports is one chunk. */
function libraryChunk() {
  let modules;
  const importedBy = (id, graph, found = new Set([id])) => {
    for (const each of found) for (const next of graph.getModuleInfo(each)?.importedIds ?? []) found.add(next);
    return found;
  };
  return {
    name(id, graph) {
      modules ??= importedBy(sourceOf('cli/program'), graph);
      return modules.has(id) ? 'library' : null;
    },
    test: (id) => !id.startsWith(join(root, 'cli')) && !NOT_FOR_EVERY_START.test(id),
    includeDependenciesRecursively: false,
  };
}

async function bundle(names, codeSplitting) {
  const input = Object.fromEntries(names.map((name) => [name, sourceOf(name)]));
  const checks = { bundlerTimings: false };
  const build = await rolldown({
    cwd: root,
    input,
    platform: 'node',
    external,
    plugins: [sourceStacks, required, deferred],
    checks,
    // Rolldown only warns of a package that is not installed, and the bundle would then fail at each start.
    onLog: (level, log, print) => print(log.code === 'UNRESOLVED_IMPORT' ? 'error' : level, log),
    preserveEntrySignatures: 'allow-extension',
  });
  const layout = { dir: dist, chunkFileNames: 'chunks/[name].js', codeSplitting };
  return (await build.generate({ ...layout, sourcemap: true, comments: false, charset: 'ascii' })).output;
}

/** For each line of a chunk, the columns at which another line of the source begins. See source-stacks.js. */
function sourceLinesOf({ fileName, map }) {
  const isNewLine = (span, index, spans) => span[1] !== spans[index - 1]?.[1] || span[2] !== spans[index - 1]?.[2];
  return {
    sources: map.sources.map((path) => relative(root, join(dist, dirname(fileName), path))),
    lines: decode(map.mappings).map((spans) =>
      spans
        .filter(isNewLine)
        .map((span) => span.slice(0, 4))
        .join(' '),
    ),
  };
}

/** Each package's licence, and the notices at the top of its files, which may name other authors. */
function licencesOf(chunks) {
  const ids = [...new Set(chunks.flatMap(({ moduleIds }) => moduleIds))].sort();
  const folderOf = (id) => /.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0];
  const sections = [...new Set(ids.map(folderOf))].filter(Boolean).map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((it) => /^licen[cs]e/i.test(it));
    if (!file) throw new Error(`${name} has no licence file to ship with the bundle. Take it out of INLINED.`);
    const notices = ids
      .filter((id) => folderOf(id) === folder)
      .flatMap(
        (id) =>
          readFileSync(id, 'utf8')
            .slice(0, 4000)
            .match(/\/\*.*?\*\//gs) ?? [],
      )
      .filter((comment) => /copyright/i.test(comment));
    const texts = [readFileSync(join(folder, file), 'utf8').trim(), ...new Set(notices)];
    return `## ${name} ${version} (${license})\n\n${texts.join('\n\n')}\n`;
  });
  return `# Licences of the bundled libraries\n\n${sections.join('\n')}`;
}

/** A file that is as it should be is left alone, since a running program may be about to import it. */
function write(name, text) {
  const path = join(dist, name);
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

function hasSource(name) {
  const [, module, types] = /^modules\/(.*)\.js$|^(.*)\.d\.ts$/.exec(name) ?? [];
  return (module ?? types) !== undefined && existsSync(join(root, `${module ?? types}.ts`));
}

const builds = [
  bundle([...ENTRY_POINTS, ...PROGRAMS], { groups: [libraryChunk()] }),
  ...HELPERS.map((name) => bundle([name], false)),
];
const output = (await Promise.all(builds)).flat();
const chunks = output.filter(({ map }) => map);
const files = new Map([
  ...output.map(({ fileName, code, source }) => [fileName, code ?? source]),
  ['source-lines.json', JSON.stringify(Object.fromEntries(chunks.map((it) => [it.fileName, sourceLinesOf(it)])))],
  ['licenses.md', licencesOf(chunks)],
]);
for (const [name, text] of files) write(name, text);
chmodSync(join(root, manifest.bin.marsupial), 0o755);
for (const entry of readdirSync(dist, { recursive: true, withFileTypes: true })) {
  const name = relative(dist, join(entry.parentPath, entry.name)).replaceAll('\\', '/');
  if (entry.isFile() && !files.has(name) && !WRITTEN_BY_OTHERS.test(name) && !hasSource(name)) rmSync(join(dist, name));
}

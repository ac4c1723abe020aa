// Bundles the inspector's and the editor's page into dist/, each unless nothing that it was made from has changed.
import { appendFileSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const inPackage = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function isFresh({ outDir, stampFile }) {
  if (!existsSync(stampFile) || !existsSync(`${outDir}/index.html`)) return false;
  const stamps = JSON.parse(readFileSync(stampFile, 'utf8'));
  // The paths are absolute, so the stamps in a copied folder are about the original's files.
  return (
    inPackage('package-lock.json') in stamps && Object.keys(stamps).every((file) => modified(file) === stamps[file])
  );
}

async function buildPage({ folder, pages, outDir, stampFile }) {
  const stamps = {};
  const note = (file) => {
    if (!file.includes('node_modules') && existsSync(file)) stamps[file] = modified(file);
  };
  const noteSources = () => ({ name: 'note-sources', transform: (_, id) => note(id.split('?')[0]) });
  for (const file of ['package-lock.json', 'scripts/build-page.js', 'inspector/web/icon.svg']) note(inPackage(file));

  const { build } = await import('vite');
  // Vite would bundle React's slow development build under any other value, such as Jest's.
  process.env.NODE_ENV = 'production';
  await build({
    configFile: false,
    root: inPackage(`${folder}/web`),
    base: './',
    logLevel: 'warn',
    plugins: [noteSources()],
    worker: { format: 'es', plugins: () => [noteSources()] },
    build: {
      outDir,
      emptyOutDir: true,
      assetsDir: '',
      assetsInlineLimit: 0,
      reportCompressedSize: false,
      // It comes from this machine, not over a network.
      chunkSizeWarningLimit: 2000,
      rolldownOptions: {
        input: pages.map((page) => inPackage(`${folder}/web/${page}.html`)),
        checks: { bundlerTimings: false },
      },
      license: { fileName: 'licenses.md' },
    },
  });
  // Vite lists neither what a worker bundles nor fonts.
  for (const name of ['zod', '@fontsource-variable/inter'])
    appendFileSync(
      `${outDir}/licenses.md`,
      `\n## ${name}\n\n${readFileSync(inPackage(`node_modules/${name}/LICENSE`))}`,
    );
  writeFileSync(stampFile, JSON.stringify(stamps));
}

for (const [folder, pages] of Object.entries({ inspector: ['index', 'operator'], editor: ['index'] })) {
  const [outDir, stampFile] = [inPackage(`dist/${folder}/page`), inPackage(`dist/.${folder}-sources.json`)];
  if (!isFresh({ outDir, stampFile })) await buildPage({ folder, pages, outDir, stampFile });
}

// Writes api/: what each entry point exports, and each command's flags. With --check, names what has changed.
// Either way it refuses an export that lacks its TSDoc or an example.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';

/** TypeScript's flag on a name that is exported from elsewhere. */
const ALIAS = 1 << 21;
const root = fileURLToPath(new URL('..', import.meta.url));
const isCheck = process.argv.includes('--check');
const scratch = mkdtempSync(join(tmpdir(), 'marsupial-api-'));
const entries = Object.entries(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).exports)
  .filter(([, { types }]) => types)
  .map(([path, { types }]) => ({ name: path === '.' ? 'index' : path.slice(2), types: join(root, types) }));

function complain(message) {
  console.error(message);
  process.exitCode = 1;
}

function keep(name, text) {
  const path = join(root, 'api', name);
  if (!isCheck) writeFileSync(path, text);
  else if (!existsSync(path) || readFileSync(path, 'utf8').replaceAll('\r\n', '\n') !== text)
    complain(`api/${name} is out of date. Run "npm run api", and see that its change breaks no user's program.`);
}

const configOf = ({ name, types }) =>
  ExtractorConfig.prepare({
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: types,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: { module: 'nodenext', strict: true, skipLibCheck: true, types: ['node'] },
          files: [types],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: scratch,
        reportTempFolder: join(scratch, 'temp'),
        includeForgottenExports: true,
      },
      messages: {
        extractorMessageReporting: { default: { logLevel: 'none' } },
        tsdocMessageReporting: { default: { logLevel: 'none' } },
      },
    },
  });

function checkComments(program, { name, types }) {
  const checker = program.getTypeChecker();
  for (const exported of checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(types)))) {
    const symbol = exported.flags & ALIAS ? checker.getAliasedSymbol(exported) : exported;
    if (symbol.declarations[0].getSourceFile().fileName.includes('node_modules/zod')) continue;
    if (symbol.getDocumentationComment(checker).length === 0) complain(`${name}: ${exported.name} has no TSDoc.`);
    if (!symbol.getJsDocTags(checker).some((tag) => tag.name === 'example'))
      complain(`${name}: ${exported.name} has no @example.`);
  }
}

function commandsReport() {
  const help = (...words) =>
    execFileSync(process.execPath, [join(root, 'dist/cli/main.js'), ...words, '--help'], { encoding: 'utf8' });
  const commands = [
    ...help()
      .split('Commands:')[1]
      .split('\n\n')[0]
      .matchAll(/^ {2}([a-z]+)/gm),
  ].map(([, name]) => name);
  const sections = commands
    .filter((name) => name !== 'help')
    .map((name) => {
      const text = help(name);
      const flags = [...text.matchAll(/^ {2}((?:-\w, )?--\S+(?: [<[][^>\]]*[>\]])?)/gm)].map(
        ([, flag]) => `  ${flag}\n`,
      );
      return `${/^Usage: (.*)/.exec(text)[1]}\n${flags.join('')}`;
    });
  return `## Commands and their flags\n\n\`\`\`text\n${sections.join('\n')}\`\`\`\n`;
}

const compilerState = CompilerState.create(configOf(entries[0]), {
  additionalEntryPoints: entries.map(({ types }) => types),
});
for (const entry of entries) {
  Extractor.invoke(configOf(entry), {
    compilerState,
    localBuild: true,
    messageCallback: (message) => (message.handled = true),
  });
  keep(`${entry.name}.md`, readFileSync(join(scratch, `${entry.name}.api.md`), 'utf8'));
  checkComments(compilerState.program, entry);
}
keep('commands.md', commandsReport());
rmSync(scratch, { recursive: true });

// Writes the reference pages and the JSON Schemas from the declarations. With --check, names those that are stale.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SHIPPED_DRIVERS as drivers } from '../dist/modules/drivers/index.js';
import { Library } from '../dist/modules/language/library.js';
import { FILE_SCHEMAS, missionSchema, rigFileSchema } from '../dist/modules/language/reference/json-schema.js';
import { referencePages } from '../dist/modules/language/reference/pages.js';
import { STANDARD_PARTS } from '../dist/modules/language/standard-library.js';

const library = new Library(STANDARD_PARTS);
const schemas = { mission: () => missionSchema(library), rig: () => rigFileSchema(drivers), ...FILE_SCHEMAS };
const files = [
  ...Object.entries(referencePages(library, drivers)).map(([name, text]) => [`docs/reference/${name}.md`, text]),
  ...Object.entries(schemas).map(([name, make]) => [`schemas/${name}.json`, `${JSON.stringify(make(), null, 1)}\n`]),
];

for (const [name, text] of files) {
  const path = fileURLToPath(new URL(`../${name}`, import.meta.url));
  if (existsSync(path) && readFileSync(path, 'utf8').replaceAll('\r\n', '\n') === text) continue;
  if (process.argv.includes('--check')) {
    console.error(`${name} is out of date. Run "npm run generate".`);
    process.exitCode = 1;
  } else {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
}

// Notes which module holds each part of the standard library, so that a run loads only those that it names.
import { readdirSync, writeFileSync } from 'node:fs';
import { PARTS_INDEX, standardParts } from '../dist/language/standard-library.js';

const parts = new Set(await standardParts());
const index = {};
for (const folder of ['skills', 'machines']) {
  const files = readdirSync(new URL(folder, PARTS_INDEX), { recursive: true }).map((file) =>
    file.replaceAll('\\', '/'),
  );
  for (const file of files.filter((name) => name.endsWith('.js') && !name.endsWith('index.js')).sort()) {
    // The compiler leaves the output of a file that has since been deleted, and that may no longer load.
    const module = await import(new URL(`${folder}/${file}`, PARTS_INDEX).href).catch(() => ({}));
    for (const [exported, part] of Object.entries(module))
      if (parts.has(part)) index[part.name] = [`${folder}/${file}`, exported];
  }
}
writeFileSync(PARTS_INDEX, JSON.stringify(index));

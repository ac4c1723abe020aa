import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Problems } from '../../core/files/problem.ts';
import { orNothing } from '../../core/values/plain-data.ts';
import { vocabulariesOf } from '../../editor/server/vocabularies.ts';
import { pictureOf } from '../../editor/text/picture.ts';
import { loadFiles } from '../../language/load-uses.ts';
import { blocksOf, PAGES } from '../docs/support/blocks.ts';
import { checkout } from '../support/project.ts';

export const library = await loadFiles([], new Problems());
export const vocabularies = vocabulariesOf(library, undefined, '');

const filesUnder = (folder) =>
  readdirSync(join(checkout, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.(yaml|xml)$/.test(name) && !/(^|\/)(rigs|models|worlds|maps)\//.test(name))
    .map((name) => ({ name: `${folder}/${name}`, text: readFileSync(join(checkout, folder, name), 'utf8') }));

/** Every shipped and documented file that has something to draw. */
export const DRAWN = [
  ...['missions', 'docs', 'template', 'test/fixtures/formats'].flatMap(filesUnder),
  ...PAGES.flatMap(blocksOf)
    .filter(({ language }) => ['yaml', 'xml'].includes(language))
    .map(({ place, language, text }) => ({ name: `${place}.${language}`, text })),
].flatMap(({ name, text }) => {
  const picture = orNothing(() => pictureOf(name, text, vocabularies));
  return picture ? [{ name, text, ...picture }] : [];
});

/** The same YAML with a numbered comment beside most lines and above some. */
export function commented(text) {
  if (/[|>]-?$/m.test(text)) return text;
  const lines = text.trimEnd().split('\n');
  const noted = lines.map((line, index) => {
    const above = index % 4 === 1 ? `${/^ */.exec(line)[0]}# above ${index}\n` : '';
    return above + (line.trim() === '' || line.includes('#') || index % 3 === 0 ? line : `${line} # beside ${index}`);
  });
  return `${noted.join('\n')}\n`;
}

export const commentsOf = (text) => (text.match(/(?<=^|\s)# .*|<!--.*?-->/gm) ?? []).sort();

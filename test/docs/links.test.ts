import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { checkout } from '../support/project.ts';

const manual = readdirSync(join(checkout, 'docs'), { recursive: true }).filter((name) => name.endsWith('.md'));
const read = (page) => readFileSync(join(checkout, page), 'utf8');
const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(['README.md', 'CONTRIBUTING.md', ...manual.map((name) => `docs/${name}`)])(
  'every link in %s leads somewhere',
  (page) => {
    const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
      const target = path === '' ? page : join(dirname(page), path);
      return !existsSync(join(checkout, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  },
);

test('the README links to every page of the manual', () => {
  expect(manual.filter((name) => !read('README.md').includes(`(docs/${name})`))).toEqual([]);
});

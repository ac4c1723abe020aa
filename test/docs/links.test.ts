import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, matchesGlob } from 'node:path';
import { checkout } from '../support/project.ts';

const read = (page) => readFileSync(join(checkout, page), 'utf8');
/** npm adds the first three to every package. */
const patterns = ['README.md', 'LICENSE', 'package.json', ...JSON.parse(read('package.json')).files];
const exists = (path) => existsSync(join(checkout, path));
const covers = (pattern, path) => matchesGlob(path, pattern) || matchesGlob(path, `${pattern}/**`);

function isShipped(path) {
  const last = patterns.findLast((pattern) => covers(pattern.replace(/^!/, ''), path));
  return exists(path) && last !== undefined && !last.startsWith('!');
}

const pages = readdirSync(checkout, { withFileTypes: true })
  .filter(({ name }) => name !== 'dist' && patterns.some((pattern) => pattern.split('/')[0] === name))
  .flatMap((entry) =>
    entry.isDirectory()
      ? readdirSync(join(checkout, entry.name), { recursive: true }).map((name) => join(entry.name, name))
      : entry.name,
  )
  .filter((path) => path.endsWith('.md') && isShipped(path));

const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

/** The links of a page that stay in the repository: inline, by reference and in HTML. */
function linksOf(page) {
  const links = read(page).matchAll(/(?:\]\(|^\[[^\]]+\]: +|\b(?:href|src)=")(?!\w+:)([^\s)"#]*)(?:#([^\s)"]*))?/gm);
  return [...links].map(([, path, anchor]) => ({
    target: path === '' ? page : join(dirname(page), path).replace(/\/$/, ''),
    anchor,
  }));
}

const brokenLinks = (page, isThere) =>
  linksOf(page).filter(({ target, anchor }) => !isThere(target) || (anchor && !anchorsOf(target).includes(anchor)));

test.each(pages)('every link in %s leads to a file and heading that the package has', (page) => {
  expect(brokenLinks(page, isShipped)).toEqual([]);
});

test('the links of CONTRIBUTING.md lead somewhere, though the package leaves it out', () => {
  expect(brokenLinks('CONTRIBUTING.md', exists)).toEqual([]);
});

test('what the package leaves out does not count as shipped, and all its pages are checked', () => {
  expect(['CONTRIBUTING.md', 'bench', 'test/docs', 'index.ts', 'missions/index.ts'].filter(isShipped)).toEqual([]);
  expect(pages).toEqual(expect.arrayContaining(['CHANGELOG.md', 'template/README.md', 'docs/reference/nodes.md']));
});

test('the README links to every page of the manual', () => {
  const listed = linksOf('README.md').map(({ target }) => target);
  expect(pages.filter((page) => page.startsWith('docs/') && !listed.includes(page))).toEqual([]);
});

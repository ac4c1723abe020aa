// The bundle runs this first. It makes our own frames of a stack trace name the source, and leaves all others alone.
// V8 formats a trace only when it is read, so a start pays nothing. The table takes a few milliseconds to load, where
// decoding a source map would hold up a robot's control loop.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { builtFile, PACKAGE_FOLDER } from '../core/files/package-folder.ts';

const DIST = `${pathToFileURL(builtFile('')).href}/`;
let table;

function inSource(frame) {
  const [before, place = ''] = frame.split(DIST);
  const [, file, line, column, after] = /^(.+):(\d+):(\d+)(\)?)$/.exec(place) ?? [];
  if (!file) return frame;
  try {
    table ??= JSON.parse(readFileSync(builtFile('source-lines.json'), 'utf8'));
    const { sources, lines } = table[file];
    const spans = lines[line - 1].split(' ').map((span) => span.split(',').map(Number));
    const [, source, sourceLine, sourceColumn] = spans.findLast(([start]) => start < column) ?? spans[0];
    // The bundler numbers the functions that share a name.
    const name = before.replace(/\$\d+/g, '');
    return `${name}${join(PACKAGE_FOLDER, sources[source])}:${sourceLine + 1}:${sourceColumn + 1}${after}`;
  } catch {
    return frame;
  }
}

const format = Error.prepareStackTrace;
if (format)
  Reflect.set(Error, 'prepareStackTrace', (error, sites) => {
    const stack = format(error, sites);
    return typeof stack === 'string' ? stack.replace(/^ +at .*/gm, inSource) : stack;
  });

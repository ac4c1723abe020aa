// Writes algorithms/vision/tags/codes.ts from OpenCV's dictionaries, so that drawing a tag does not need OpenCV.
// Usage, after a build: node scripts/tag-codes.js
import { writeFileSync } from 'node:fs';
import { loadOpenCv } from '../dist/modules/algorithms/vision/opencv.js';
import { isAprilTag, TAG_FAMILIES } from '../dist/modules/core/world/tag.js';

const cv = await loadOpenCv();

function codesOf(family) {
  const { bits } = family;
  const [dictionary, image] = [cv.getPredefinedDictionary(cv[`DICT_${family.dictionary}`]), new cv.Mat()];
  return Array.from({ length: dictionary.bytesList.rows }, (_, id) => {
    dictionary.generateImageMarker(id, bits + 2, image, 1);
    const shadeOf = (cell) => image.ucharAt(1 + Math.floor(cell / bits), 1 + (cell % bits));
    const cells = Array.from({ length: bits * bits }, (_, cell) => (shadeOf(cell) ? 1 : 0));
    // OpenCV has the AprilTags upside down.
    if (isAprilTag(family)) cells.reverse();
    return Number.parseInt(cells.join(''), 2).toString(16);
  }).join(' ');
}

const families = new Map([...TAG_FAMILIES.values()].map((family) => [family.dictionary, family]));
writeFileSync(
  new URL('../algorithms/vision/tags/codes.ts', import.meta.url),
  `// Written by scripts/tag-codes.js, from OpenCV's dictionaries.

/** Each dictionary's codes in hexadecimal, by id. A code's bits run row by row from the top left, and 1 is white. */
// biome-ignore format: it is generated
export const CODES: Readonly<Record<string, string>> = {
${[...families].map(([name, family]) => `  '${name}': '${codesOf(family)}',`).join('\n')}
};
`,
);

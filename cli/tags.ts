import { extname } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { loadOpenCv } from '../algorithms/vision/opencv.ts';
import { detectTags } from '../algorithms/vision/tags/detect.ts';
import { tagToPng, tagToSvg } from '../algorithms/vision/tags/draw.ts';
import { familyOf, idFault, isAprilTag, tag } from '../core/world/tag.ts';
import { readPicture } from '../language/pictures.ts';
import { lengthWithin } from './calibrate/flags.ts';
import { writeFile } from './outputs.ts';
import { print, printable, printJson, reserveOutput, UsageError } from './terminal.ts';

interface Flags {
  readonly family: string;
  readonly ids?: readonly number[];
  readonly draw?: string;
  readonly id?: number;
  readonly size: number;
  readonly json?: boolean;
}

export function addTags(program: Command): void {
  program
    .command('tags')
    .description('find the AprilTags or ArUco markers in a picture, or draw one to print')
    .argument('[picture]', 'a JPEG, PNG or PGM file')
    .addOption(
      new Option('--family <name>', '36h11, 25h9, 16h5, or an ArUco dictionary such as 4x4_50 or 6x6_250')
        .argParser(parseFamily)
        .default('36h11'),
    )
    .addOption(new Option('--ids <list>', 'look only for these, as in 0-9,20').argParser(parseIds).conflicts('draw'))
    .option('--draw <file>', 'draw a tag: a .svg to print, or a .png')
    .option('--id <N>', 'the tag to draw', parseId)
    .addOption(
      new Option('--size <length>', "the side of the drawn tag's black square")
        .argParser(lengthWithin(0.005, 2))
        .default(0.1, '10cm'),
    )
    .option('--json', 'print only the result, as JSON')
    .addHelpText(
      'after',
      '\nExamples:\n  marsupial tags photo.jpg --json\n  marsupial tags photo.jpg --family 6x6_250\n  marsupial tags --draw charger.svg --id 3 --size 12cm',
    )
    .action(run);
}

function parseFamily(text: string): string {
  const { data, error } = tag.shape.family.safeParse(text);
  if (error) throw new InvalidArgumentError(error.issues[0]?.message as string);
  return data;
}

function parseId(text: string): number {
  if (!/^\s*\d{1,4}\s*$/.test(text)) throw new InvalidArgumentError('An id is a whole number of up to four digits.');
  return Number(text);
}

function parseIds(text: string): number[] {
  return text.split(',').flatMap((range) => {
    const [first, last = first, more] = range.split('-').map(parseId) as [number, number?, number?];
    if (last < first || more !== undefined)
      throw new InvalidArgumentError('Write a range from low to high, as in 0-9.');
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}

async function run(path: string | undefined, flags: Flags): Promise<void> {
  reserveOutput();
  const { family, ids = [], id, draw } = flags;
  const fault = idFault(family, Math.max(id ?? 0, ...new Set(ids)));
  if (fault) throw new UsageError(`${fault}. Check --family.`);
  if (path !== undefined && draw === undefined) return findIn(path, flags);
  if (path === undefined && draw !== undefined) return drawTag(draw, flags);
  throw new UsageError('Give either a picture to read, or --draw tag.svg --id 0.');
}

async function findIn(path: string, flags: Flags): Promise<void> {
  const { family, id, json } = flags;
  if (id !== undefined) throw new UsageError('--id names a tag to draw. To look for some, use --ids.');
  const picture = readPicture(path);
  const tags = detectTags(await loadOpenCv(), picture, flags).map(({ id, corners }) => ({
    id,
    // Each in the order of its own library: ArUco's runs clockwise from the top left.
    corners: isAprilTag(familyOf(family)) ? corners : corners.toReversed(),
  }));
  if (json) return printJson({ tags });
  if (tags.length === 0) print(`It shows no tag of ${family}. For another family, use --family.`);
  for (const { id, corners } of tags)
    print(`${String(id).padStart(4)}  ${corners.map(({ u, v }) => `(${u.toFixed(1)}, ${v.toFixed(1)})`).join(' ')}`);
}

function drawTag(file: string, { family, id, size, json }: Flags): void {
  const ending = extname(file).toLowerCase();
  if (ending !== '.svg' && ending !== '.png') throw new UsageError(`End ${file} in .svg to print it, or in .png.`);
  if (id === undefined) throw new UsageError('Say which tag to draw, as in --id 0.');
  const isToScale = ending === '.svg';
  writeFile(file, isToScale ? tagToSvg({ family, id, size }) : tagToPng({ family, id }));
  const advice = isToScale ? 'Print it at 100%, and keep its white margin.' : 'It has no scale: to print, draw a .svg.';
  if (json) printJson({ file, family, id, ...(isToScale && { size }) });
  else print(printable(`Wrote ${file}. ${advice}`));
}

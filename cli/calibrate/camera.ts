import { extname } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { type CameraResult, calibrateCamera } from '../../algorithms/calibration/calibrate-camera.ts';
import { type Board, inkOf, MOST_SQUARES } from '../../algorithms/calibration/charuco.ts';
import { boardToPng, boardToSvg } from '../../algorithms/calibration/draw-board.ts';
import type { Size } from '../../algorithms/calibration/fit-camera.ts';
import type { Calibration } from '../../algorithms/vision/intrinsics.ts';
import { loadOpenCv, type OpenCv } from '../../algorithms/vision/opencv.ts';
import { USUAL_FOCAL_LENGTH } from '../../drivers/camera.ts';
import { Subject } from '../../runtime/calibration/subject.ts';
import {
  MOST_VIEWS,
  PICTURE_PERIOD,
  type Views,
  viewsByCamera,
  viewsInCornersFile,
  viewsInFiles,
} from '../../runtime/calibration/views.ts';
import { LARGEST_SEED, wholeNumber } from '../mission-flags.ts';
import { writeFile } from '../outputs.ts';
import { print, printAside, printable, printJson, printWarning, reserveOutput, UsageError } from '../terminal.ts';
import { lengthWithin, type RigFlags, withRigFlags } from './flags.ts';

interface Flags extends RigFlags {
  readonly draw?: string;
  readonly board: Board;
  readonly square: number;
  readonly corners?: string;
  readonly size?: Size;
  readonly model?: string;
  readonly seed?: number;
  readonly camera?: string;
  readonly seconds: number;
}

export function addCalibrateCamera(calibrate: Command): void {
  const board = new Option('--board <columns>x<rows>', "the board's squares").argParser(parseBoard);
  const command = calibrate
    .command('camera')
    .description("find a camera's focal lengths, principal point and distortion, from views of a ChArUco board")
    .argument('[picture...]', 'JPEG, PNG or PGM files, or folders of them')
    .addOption(
      new Option('--draw <file>', 'only draw the board: a .svg to print, or a .png').conflicts([
        'corners',
        'rig',
        'model',
      ]),
    )
    .addOption(board.default({ columns: 10, rows: 7 }, '10x7'))
    .addOption(
      new Option('--square <length>', 'the side of a drawn square')
        .argParser(lengthWithin(0.005, 0.5))
        .default(0.025, '25mm'),
    )
    .option('--corners <file.json>', "corners that were found elsewhere: each picture's [u, v] pairs, row by row")
    .option('--size <width>x<height>', "the pictures' size, for --corners", parseSize)
    .option('--rig <file>', "take the pictures with this rig's camera or, if they are given, compare with it")
    .addOption(new Option('--model <file>', "the same, with a simulated robot's camera").conflicts('rig'))
    .option('--seed <N>', "what the model's hidden errors are drawn from (default: 1)", wholeNumber(0, LARGEST_SEED))
    .option('--camera <name>', "which of the robot's cameras")
    .option(
      '--seconds <S>',
      "how long the rig's camera takes pictures",
      wholeNumber(1, MOST_VIEWS * PICTURE_PERIOD),
      40,
    );
  withRigFlags(command)
    .addHelpText(
      'after',
      '\nExamples:\n  marsupial calibrate camera --draw board.svg\n  marsupial calibrate camera --rig cart.yaml\n  marsupial calibrate camera pictures/\n  marsupial calibrate camera --model tracked-scout --seed 7',
    )
    .action(run);
}

function parseSize(text: string): Size {
  const [, width = 0, height = 0] = /^\s*(\d{1,5})\s*[x×]\s*(\d{1,5})\s*$/i.exec(text)?.map(Number) ?? [];
  if (width * height === 0) throw new InvalidArgumentError('Write two whole numbers with an x between.');
  return { width, height };
}

function parseBoard(text: string): Board {
  const { width: columns, height: rows } = parseSize(text);
  if (Math.min(columns, rows) >= 4 && columns * rows <= MOST_SQUARES) return { columns, rows };
  throw new InvalidArgumentError(`A board has at least 4 squares each way, and at most ${MOST_SQUARES} in all.`);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  reserveOutput();
  const { draw, board, corners, rig, model, json } = flags;
  if (paths.length > 0 && (draw ?? corners) !== undefined)
    throw new UsageError(`--${draw === undefined ? 'corners' : 'draw'} takes no pictures. Give one or the other.`);
  if (draw !== undefined) return drawBoard(draw, flags);
  if (paths.length === 0 && (corners ?? rig ?? model) === undefined)
    throw new UsageError('Give pictures, --corners, --rig or --model. To get a board, use --draw board.svg.');

  const subject = (rig ?? model) === undefined ? undefined : await Subject.open(flags);
  const camera = subject && { subject, name: cameraOf(subject, flags) };
  const cv = await loadOpenCv();
  const { size, views } = await gatherViews(cv, paths, camera, flags);
  const stated = camera && (camera.subject.devices('camera').get(camera.name) as Calibration | undefined);
  if (stated && (stated.width !== size.width || stated.height !== size.height))
    throw new UsageError(
      `The pictures are ${size.width}x${size.height}, but ${camera.name} takes ${stated.width}x${stated.height}. Take them at that size.`,
    );
  const result = calibrateCamera(cv, board, views, stated ?? { ...size, focalLength: USUAL_FOCAL_LENGTH * size.width });

  const lines = linesOf(result.calibration);
  const { calibration, ...rest } = result;
  if (json) printJson({ ...calibration, ...rest, lines });
  else printResult(result, lines, stated ? `${camera.name}'s settings` : "a driver's defaults");
}

function cameraOf(subject: Subject, { camera }: Flags): string {
  const names = [...subject.devices('camera').keys()];
  if (camera === undefined && names.length > 1)
    throw new UsageError(`Name a --camera. Choose from: ${names.join(', ')}.`);
  return subject.only('camera', camera);
}

async function gatherViews(
  cv: OpenCv,
  paths: string[],
  camera: { subject: Subject; name: string } | undefined,
  flags: Flags,
): Promise<Views> {
  const { board, corners, size, seconds } = flags;
  if (corners !== undefined) return viewsInCornersFile(board, corners, size);
  if (paths.length > 0 || !camera) return viewsInFiles(cv, board, paths);
  if (camera.subject.rig)
    printAside(`For ${seconds} s, move the board slowly through the whole picture, and tilt it each way.`);
  return viewsByCamera(cv, board, camera.subject, camera.name, seconds);
}

async function drawBoard(file: string, { board, square, json }: Flags): Promise<void> {
  const ending = extname(file).toLowerCase();
  if (ending !== '.svg' && ending !== '.png') throw new UsageError(`End ${file} in .svg to print it, or in .png.`);
  const ink = inkOf(await loadOpenCv(), board);
  writeFile(file, ending === '.svg' ? boardToSvg(board, ink, square) : boardToPng(board, ink));
  if (json) printJson({ file, ...board, square });
  else print(printable(`Wrote ${file}. Print it without stretching it, and fix it to something flat.`));
}

function linesOf(calibration: CameraResult['calibration']): string {
  const { width, height, focalLength, verticalFocalLength, principalPoint, distortion } = calibration;
  const inline = (values: object, digits: number): string =>
    `{ ${Object.entries(values)
      .map(([name, value]) => `${name}: ${value.toFixed(digits)}`)
      .join(', ')} }`;
  return `width: ${width}
height: ${height}
focalLength: ${focalLength.toFixed(2)}
verticalFocalLength: ${verticalFocalLength.toFixed(2)}
principalPoint: ${inline(principalPoint, 2)}
distortion: ${inline(distortion, 5)}`;
}

function printResult(result: CameraResult, lines: string, before: string): void {
  const { errorBefore, errorAfter, uncertainty, used, leftOut, warnings } = result;
  for (const { name, reason } of leftOut) printAside(printable(`Left out: ${name} ${reason}.`));
  for (const warning of warnings) printWarning(warning);
  print(
    printable(
      `# Reprojection error in ${used.length} views: ${errorBefore.toFixed(2)} px before (${before}), ${errorAfter.toFixed(2)} px after.`,
    ),
  );
  print(`# The focal length's standard deviation is ${(100 * uncertainty).toFixed(2)}%.`);
  print("# Put these lines in the rig, among the camera's settings.");
  print(lines);
}

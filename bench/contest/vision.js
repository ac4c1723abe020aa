// How well and how fast the detectors find a block, a rival and the lines in rendered frames.
import { compose, distanceBetween } from '../../dist/modules/algorithms/geometry/pose.js';
import { findBlocks } from '../../dist/modules/algorithms/vision/floor/blocks.js';
import { findEdgeCells } from '../../dist/modules/algorithms/vision/floor/edge-cells.js';
import { FloorImage } from '../../dist/modules/algorithms/vision/floor/floor-colour.js';
import { fitFloorView, interpolate } from '../../dist/modules/algorithms/vision/floor/floor-view.js';
import { countLines, distanceToEdge } from '../../dist/modules/algorithms/vision/floor/line-count.js';
import { findFeet } from '../../dist/modules/algorithms/vision/floor/obstacle-feet.js';
import { drawnSurvey, surveyJunctions } from '../../dist/modules/algorithms/vision/floor/survey.js';
import { mean } from '../support/measure.js';
import { cameraOf, distanceToOutline, lines, SIDE, viewsOf, WHITE } from './scenes.js';

const RANGE = 2.5;
const TIMED_FRAMES = 30;

function detectorsOf({ start }, camera) {
  const drawn = drawnSurvey(camera);
  const survey = surveyJunctions(start.frame, camera, start.pose, lines) ?? drawn;
  const view = fitFloorView(survey, camera);
  const locate = (pixel) => interpolate(survey, pixel);
  const search = { side: SIDE, colour: WHITE, range: RANGE };
  const count = (frame, direction) => countLines(frame, view, direction);
  return {
    default: {
      blocks: (frame) => findBlocks(frame, view, search),
      feet: (frame) => findFeet(new FloorImage(frame), view, RANGE),
      count,
    },
    published: {
      blocks: (frame) => findBlocks(frame, view, { ...search, transform: 'published', locate }),
      feet: (frame) => findEdgeCells(frame, view, RANGE, locate),
      count,
    },
  };
}

function judge({ setOut, anywhere, fence }, { blocks, feet, count }) {
  const { pose, frame, block, outlines } = setOut;
  const [found] = blocks(frame);
  const gaps = feet(frame).map((foot) => outlines.map((outline) => distanceToOutline(outline, compose(pose, foot))));
  const fix = distanceToEdge(count(fence.frame, -fence.pose.heading), lines.spacing, fence.edge);
  return {
    block: found && distanceBetween(compose(pose, found), block),
    // Every place that it reports counts, but the rival must be among them.
    obstacle: gaps.some(([rival, other]) => rival < other)
      ? Math.max(...gaps.map((both) => Math.min(...both)))
      : undefined,
    lines: fix && Math.abs(fence.edge - fix.distance - fence.pose.x),
    falseBlocks: blocks(anywhere.frame).length,
  };
}

/** For each detector, the errors of each view in metres. What was not found is undefined. */
export function visionErrors(runs, seed) {
  const camera = cameraOf(1);
  const errors = { default: [], published: [] };
  for (let run = 0; run < runs; run++) {
    const views = viewsOf(seed + run, camera);
    for (const [name, detectors] of Object.entries(detectorsOf(views, camera)))
      errors[name].push(judge(views, detectors));
  }
  return errors;
}

/** As a driver gives it, with every pixel in memory. */
function decoded(frame) {
  const { width, height } = frame;
  const pixels = Int32Array.from({ length: width * height }, (_, at) =>
    frame.pixel(at % width, Math.floor(at / width)),
  );
  return { width, height, time: 0, pixel: (u, v) => pixels[v * width + u] };
}

function framesASecond(zoom, name) {
  const camera = cameraOf(zoom);
  const { blocks, feet, count } = detectorsOf(viewsOf(1, camera), camera)[name];
  const frames = Array.from({ length: TIMED_FRAMES }, (_, seed) => decoded(viewsOf(seed, camera).setOut.frame));
  const runAll = () => frames.map((frame) => [blocks(frame), feet(frame), count(frame, 0)]);
  runAll();
  const before = process.cpuUsage();
  runAll();
  const { user, system } = process.cpuUsage(before);
  return Math.round(TIMED_FRAMES / ((user + system) / 1e6));
}

export function printVision(runs, seed) {
  const table = {};
  for (const [name, views] of Object.entries(visionErrors(runs, seed))) {
    const summary = (what, bar) => {
      const found = views.map((view) => view[what]).filter((error) => error !== undefined);
      const [within, centimetres] = [
        found.filter((error) => error <= bar).length,
        (metres) => (metres * 100).toFixed(1),
      ];
      return `${found.length} found, ${within} within ${bar * 100} cm, mean ${centimetres(mean(found))}, worst ${centimetres(Math.max(...found))}`;
    };
    table[`${name}: block`] = summary('block', 0.05);
    table[`${name}: obstacle`] = summary('obstacle', 0.1);
    table[`${name}: fix by lines`] = summary('lines', 0.1);
    table[`${name}: false blocks`] = String(views.reduce((sum, { falseBlocks }) => sum + falseBlocks, 0));
    table[`${name}: all three, by CPU time`] =
      `${framesASecond(1, name)} frames a second at 320 x 240, ${framesASecond(2, name)} at 640 x 480`;
  }
  console.log(`Vision, in ${runs} views:`);
  console.table(table);
}

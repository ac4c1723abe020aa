import { toDegrees } from '../../algorithms/geometry/angles.ts';
import { extentOf } from '../../algorithms/numbers.ts';
import type { WorldDescription } from '../../core/contracts/description.ts';
import { type ContactReport, contactInWords } from '../../core/world/expected-contacts.ts';
import { hasFailed, reasonOf, type Trial } from '../trial-summary.ts';
import type { Track, Tracks } from '../trial-tracks.ts';
import { roundSteps } from './columns.ts';
import { type Markup, markup } from './markup.ts';

export interface DrawnRun {
  readonly trial: Trial;
  readonly tracks: Tracks;
}

const SIZE = 480;
/** Metres. A robot that never strays farther than this from its start gets no picture. */
const STANDING = 0.1;
const MARGIN = 1.15;

/** A picture for each robot that moves: its true path in each run, with a dot where a failed run ended. */
export function pathsFromAbove(
  runs: readonly DrawnRun[],
  total: number,
  world: WorldDescription | undefined,
): Markup[] {
  const robots = [...new Set(runs.flatMap(({ tracks }) => [...tracks.keys()]))];
  const strays = (track: Track = []): boolean =>
    track.some(({ x, y }) => Math.hypot(x - (track[0]?.x ?? x), y - (track[0]?.y ?? y)) > STANDING);
  const movers = robots.filter((robot) => runs.some(({ tracks }) => strays(tracks.get(robot))));
  const which = runs.length < total ? `${runs.length} of the ${total} runs` : 'every run';
  return movers.map((robot) => {
    const view = new View(
      runs.flatMap(({ trial, tracks }) => [...(tracks.get(robot) ?? []), ...contactsOf(trial, robot)]),
    );
    const standing = robots
      .filter((other) => !movers.includes(other))
      .map((name) => {
        const [at] = runs[0]?.tracks.get(name) ?? [];
        return (
          at &&
          markup`<g transform="translate(${view.place(at)})"><circle class="other" r="5"/><text class="name" y="-11">${name}</text></g>`
        );
      });
    const paths = runs.map(({ trial, tracks }) => drawTrack(view, trial, tracks.get(robot) ?? []));
    const hits = runs.flatMap(({ trial }) => drawContacts(view, trial, robot));
    return markup`<figure class="card above"><figcaption>${robot} from above <small>${which}; a square is ${view.step} m</small></figcaption>
      <svg role="img" aria-label="The paths of ${robot}" viewBox="0 0 ${SIZE} ${SIZE}">${view.grid()}${world && drawWorld(view, world)}${paths}${hits}${standing}</svg>
      <p class="legend"><i class="good"></i>succeeded <i class="bad"></i>failed, with a dot where it ended${hits.length > 0 && '. A cross is a contact, in grey if expected'}</p></figure>`;
  });
}

/** A square of the floor that holds some points, with north up. */
class View {
  /** The grid's, in metres. */
  readonly step: number;
  /** Pixels a metre. */
  readonly scale: number;
  readonly #centre: Track[number];
  readonly #half: number;

  constructor(points: Track) {
    const [[west, east], [south, north]] = [extentOf(points.map(({ x }) => x)), extentOf(points.map(({ y }) => y))];
    this.#centre = { x: (west + east) / 2, y: (south + north) / 2 };
    this.#half = (Math.max(east - west, north - south) * MARGIN) / 2;
    this.scale = SIZE / 2 / this.#half;
    this.step = roundSteps(0, 2 * this.#half, 10)[1] ?? 1;
  }

  place({ x, y }: Track[number]): string {
    const offsets = [x - this.#centre.x, this.#centre.y - y];
    return offsets.map((offset) => (SIZE / 2 + offset * this.scale).toFixed(1)).join(',');
  }

  line(points: readonly Track[number][]): string {
    return `M${points.map((point) => this.place(point)).join(' ')}`;
  }

  grid(): Markup {
    const across = (centre: number): number[] => roundSteps(centre - this.#half, centre + this.#half, 10);
    const [xs, ys] = [across(this.#centre.x), across(this.#centre.y)];
    const lines = [
      ...xs.map((x) => this.line(ys.map((y) => ({ x, y })))),
      ...ys.map((y) => this.line(xs.map((x) => ({ x, y })))),
    ];
    return markup`<path class="grid" d="${lines}"/>`;
  }
}

function drawTrack(view: View, trial: Trial, track: Track): Markup {
  const last = track.at(-1);
  const end = hasFailed(trial) && last && markup`<circle r="3.2" transform="translate(${view.place(last)})"/>`;
  const tip = `seed ${trial.seed}${trial.swept ? `, ${trial.swept}` : ''}: ${reasonOf(trial)}`;
  return markup`<g class="track ${hasFailed(trial) ? 'bad' : 'good'}"><title>${tip}</title><path d="${view.line(track)}"/>${end}</g>`;
}

const contactsOf = ({ contacts = [] }: Trial, robot: string): ContactReport[] =>
  contacts.filter(({ mover, other }) => mover === robot || other === robot);

function drawContacts(view: View, trial: Trial, robot: string): Markup[] {
  return contactsOf(trial, robot).map(
    (
      contact,
    ) => markup`<path class="hit${contact.expected && ' expected'}" transform="translate(${view.place(contact)})"
      d="M-4,-4 4,4M-4,4 4,-4"><title>seed ${trial.seed}, ${contactInWords(contact)}</title></path>`,
  );
}

function drawWorld(view: View, { walls, obstacles }: WorldDescription): Markup {
  const lines = walls.map(({ through, closed, thickness }) => {
    return markup`<path class="wall" stroke-width="${thickness * view.scale}" d="${view.line(through)}${closed && 'Z'}"/>`;
  });
  const boxes = obstacles.map(({ at, heading, size }) => {
    const [length, width] = [size.length * view.scale, size.width * view.scale];
    return markup`<rect class="obstacle" transform="translate(${view.place(at)}) rotate(${-toDegrees(heading)})"
      x="${-length / 2}" y="${-width / 2}" width="${length}" height="${width}"/>`;
  });
  return markup`${lines}${boxes}`;
}

import type { InFlight } from './in-flight.ts';
import { Names } from './names.ts';
import type { RobotGraph } from './robot-graph.ts';
import { IntList, StateStore, type Store } from './state-store.ts';
import type { TeamGraph } from './team-graph.ts';

/** Like robots know of each other, so that they cannot simply be sorted. */
export class NotSymmetric extends Error {}

/** A part of a state with the like robots' names taken out, and for each like robot, where it was first named. */
interface Shape {
  readonly id: number;
  readonly places: readonly number[];
}

/** What is in flight to a robot that is not one of the like: from the others that are not, and from each that is. */
interface Traffic {
  readonly rest: Shape;
  readonly bySender: readonly number[];
}

/**
 * Numbers a team's states so that those which differ only by swapping like robots share a number, as in Ip and Dill's
 * "Better verification through symmetry". It keeps the first row of each number, so a trace is one of real rows.
 */
export class SymmetricStore implements Store {
  readonly #graph: TeamGraph;
  readonly #like: readonly number[];
  readonly #others: readonly number[];
  readonly #likeNames: readonly string[];
  readonly #names: Names;
  readonly #shapeIds = new Map<string, number>();
  readonly #localShapes: Shape[][];
  readonly #traffic: Traffic[][];
  /** All that concerns one like robot is a column, and a state is its sorted columns and the rest. */
  readonly #columns: StateStore;
  readonly #signatures: StateStore;
  readonly #scratch: { readonly column: Int32Array; readonly signature: Int32Array };
  readonly #rows = new IntList();
  readonly #staged = new IntList();
  readonly #numbers = new IntList();

  constructor(graph: TeamGraph, like: readonly string[]) {
    this.#graph = graph;
    this.#likeNames = like;
    this.#names = new Names(like);
    this.#like = like.map((name) => graph.indexOf.get(name) as number);
    this.#others = [...graph.robots.keys()].filter((robot) => !this.#like.includes(robot));
    this.#localShapes = graph.robots.map(() => []);
    this.#traffic = graph.robots.map(() => []);
    const [column, signature] = [2 + 3 * this.#others.length, like.length + 2 * this.#others.length];
    this.#columns = new StateStore(column);
    this.#signatures = new StateStore(signature);
    this.#scratch = { column: new Int32Array(column), signature: new Int32Array(signature) };
  }

  get size(): number {
    return this.#signatures.size;
  }

  add(row: Int32Array): number {
    const number = this.#signatures.add(this.#signatureOf(row));
    if (number * row.length === this.#rows.length) this.#rows.append(row, 0, row.length);
    return number;
  }

  stage(row: Int32Array): void {
    this.#staged.push(this.add(row));
  }

  addStaged(): IntList {
    this.#numbers.length = 0;
    this.#numbers.append(this.#staged.items, 0, this.#staged.length);
    this.#staged.length = 0;
    return this.#numbers;
  }

  read(number: number, into: Int32Array = new Int32Array(this.#graph.width)): Int32Array {
    for (let index = 0; index < into.length; index++) into[index] = this.#rows.at(number * into.length + index);
    return into;
  }

  #signatureOf(row: Int32Array): Int32Array {
    const { column, signature } = this.#scratch;
    const others = this.#others.map((robot) => ({
      local: this.#localShape(row, robot),
      ...this.#trafficTo(row, robot),
    }));
    for (const [rank, robot] of this.#like.entries()) {
      column[0] = this.#localShape(row, robot).id;
      column[1] = this.#trafficTo(row, robot).rest.id;
      let at = 2;
      for (const { local, rest, bySender } of others) {
        column[at++] = local.places[rank] as number;
        column[at++] = rest.places[rank] as number;
        column[at++] = bySender[rank] as number;
      }
      signature[rank] = this.#columns.add(column);
    }
    signature.subarray(0, this.#like.length).sort();
    signature.set(
      others.flatMap(({ local, rest }) => [local.id, rest.id]),
      this.#like.length,
    );
    return signature;
  }

  #localShape(row: Int32Array, robot: number): Shape {
    const [shapes, { id, control, zone }] = [this.#localShapes[robot] as Shape[], this.#graph.local(row, robot)];
    shapes[id] ??= this.#shapeOf(`${control.key} ${zone}`, robot);
    return shapes[id];
  }

  #trafficTo(row: Int32Array, robot: number): Traffic {
    const [table, id] = [this.#traffic[robot] as Traffic[], row[this.#graph.robots.length + robot] as number];
    if (table[id]) return table[id];
    const parcels = (this.#graph.inFlight[robot] as InFlight).parcels(id);
    const senders = this.#like.includes(robot) ? [] : this.#likeNames;
    const from = (name: string, rank: number): number =>
      this.#shapeOf(JSON.stringify(parcels.filter((parcel) => parcel.from === name)), this.#like[rank] as number).id;
    const rest = this.#shapeOf(JSON.stringify(parcels.filter((parcel) => !senders.includes(parcel.from))), robot);
    table[id] = { rest, bySender: senders.map(from) };
    return table[id];
  }

  /** What belongs to a like robot may name only that one. */
  #shapeOf(text: string, owner: number): Shape {
    const { shape, mentions } = this.#names.anonymous(text);
    const { name } = (this.#graph.robots[owner] as RobotGraph).logic;
    if (this.#like.includes(owner) && mentions.some((other) => other !== name)) throw new NotSymmetric();
    if (!this.#shapeIds.has(shape)) this.#shapeIds.set(shape, this.#shapeIds.size);
    return { id: this.#shapeIds.get(shape) as number, places: this.#likeNames.map((like) => mentions.indexOf(like)) };
  }
}

import { aloneIn, blend, pack, visibleIn } from './coverage.ts';
import type { Silhouette } from './projection.ts';
import type { Warp } from './warp.ts';

/** A tile is 2^5 pixels a side. */
const TILE_BITS = 5;
/** A tile that shows several faces is cut into cells of 2^2 pixels a side. */
const CELL_BITS = 2;
const CELLS_ACROSS = 1 << (TILE_BITS - CELL_BITS);
/** Faces in a tile, as on a tag. With fewer, it does not pay to sort them by cell. */
const CROWDED = 6;
const UNSEEN = -1;
const MIXED = -2;

/** A square of the picture, and the faces that show in it. Its quarters are worked out when they are first read. */
interface Square {
  readonly faces: readonly Silhouette[];
  readonly quarters: (Square | undefined)[];
}

/** A tile in which several faces show, and each of its cells' one colour, or `UNSEEN` or `MIXED`. */
interface MixedTile {
  readonly faces: readonly Silhouette[];
  readonly cells: number[];
  /** In a crowded tile, the few faces that show in each mixed cell. */
  readonly narrowed: (readonly Silhouette[] | undefined)[];
}

const colourOf = (face: Silhouette | undefined): number => (face ? pack(face.red, face.green, face.blue) : MIXED);
/** The middle of the square of 2^bits pixels a side that holds a column or a row. */
const middleOf = (place: number, bits: number): number => ((place >> bits) + 0.5) * (1 << bits) - 0.5;

/**
 * A picture without noise, worked out where it is read. A tile learns on its first read which faces show in it, by
 * halving the picture down to it. Most show just one, and then a pixel costs one look-up. In the others, only the
 * cells that an edge crosses are blended pixel by pixel.
 */
export class Raster {
  readonly #whole: Square;
  /** The whole square is two to this power a side. */
  readonly #wholeBits: number;
  readonly #tilesAcross: number;
  /** Each tile's one colour, or `UNSEEN` or `MIXED`. */
  readonly #colours: number[];
  readonly #mixed: MixedTile[];
  readonly #masks: Int32Array;
  readonly #warp: Warp;

  constructor(faces: readonly Silhouette[], width: number, height: number, warp: Warp) {
    this.#warp = warp;
    this.#whole = this.#square(faces, (width - 1) / 2, (height - 1) / 2, Math.max(width, height));
    this.#wholeBits = Math.ceil(Math.log2(Math.max(width, height)));
    this.#tilesAcross = ((width - 1) >> TILE_BITS) + 1;
    this.#colours = new Array(this.#tilesAcross * (((height - 1) >> TILE_BITS) + 1)).fill(UNSEEN);
    this.#mixed = new Array(this.#colours.length);
    this.#masks = new Int32Array(this.#whole.faces.length);
  }

  /** As 0xRRGGBB. */
  colourAt(u: number, v: number): number {
    const tile = (v >> TILE_BITS) * this.#tilesAcross + (u >> TILE_BITS);
    let colour = this.#colours[tile] as number;
    if (colour === UNSEEN) colour = this.#survey(tile, u, v);
    return colour === MIXED ? this.#colourIn(this.#mixed[tile] as MixedTile, u, v) : colour;
  }

  #colourIn({ faces, cells, narrowed }: MixedTile, u: number, v: number): number {
    const cell = ((v >> CELL_BITS) % CELLS_ACROSS) * CELLS_ACROSS + ((u >> CELL_BITS) % CELLS_ACROSS);
    if (cells[cell] === UNSEEN) {
      const middle = this.#warp.at(middleOf(u, CELL_BITS), middleOf(v, CELL_BITS));
      const half = (this.#warp.stretch * (1 << CELL_BITS)) / 2;
      cells[cell] = colourOf(aloneIn(faces, middle.u, middle.v, half));
      if (cells[cell] === MIXED && faces.length > CROWDED) narrowed[cell] = visibleIn(faces, middle.u, middle.v, half);
    }
    const colour = cells[cell] as number;
    if (colour !== MIXED) return colour;
    const pixel = this.#warp.at(u, v);
    return blend(narrowed[cell] ?? faces, pixel.u, pixel.v, this.#masks);
  }

  #square(faces: readonly Silhouette[], u: number, v: number, side: number): Square {
    const middle = this.#warp.at(u, v);
    return {
      faces: visibleIn(faces, middle.u, middle.v, (this.#warp.stretch * side) / 2),
      quarters: [undefined, undefined, undefined, undefined],
    };
  }

  /** The faces that may show in the tile that holds (u, v). */
  facesNear(u: number, v: number): readonly Silhouette[] {
    let square = this.#whole;
    for (let bits = this.#wholeBits - 1; bits >= TILE_BITS && square.faces.length > 1; bits--) {
      const quarter = ((v >> bits) & 1) * 2 + ((u >> bits) & 1);
      square = square.quarters[quarter] ??= this.#square(square.faces, middleOf(u, bits), middleOf(v, bits), 1 << bits);
    }
    return square.faces;
  }

  #survey(tile: number, u: number, v: number): number {
    const faces = this.facesNear(u, v);
    const colour = colourOf(faces.length === 1 ? faces[0] : undefined);
    if (colour === MIXED) this.#mixed[tile] = { faces, cells: new Array(CELLS_ACROSS ** 2).fill(UNSEEN), narrowed: [] };
    this.#colours[tile] = colour;
    return colour;
  }
}

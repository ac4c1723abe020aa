import { blend, pack, visibleIn } from './coverage.ts';
import type { Silhouette } from './projection.ts';

/** A tile is 2^5 pixels a side. */
const TILE_BITS = 5;
const UNSEEN = -1;
const MIXED = -2;

/** A square of the picture, and the faces that show in it. Its quarters are worked out when they are first read. */
interface Square {
  readonly faces: readonly Silhouette[];
  readonly quarters: (Square | undefined)[];
}

const squareOf = (faces: readonly Silhouette[]): Square => ({
  faces,
  quarters: [undefined, undefined, undefined, undefined],
});

/**
 * A picture without noise, worked out where it is read. A tile learns on its first read which faces show in it, by
 * halving the picture down to it. Most show just one, and then a pixel costs one look-up.
 */
export class Raster {
  readonly #whole: Square;
  /** The whole square is two to this power a side. */
  readonly #wholeBits: number;
  readonly #tilesAcross: number;
  /** Each tile's one colour, or `UNSEEN` or `MIXED`. */
  readonly #colours: Int32Array;
  readonly #inTile: (readonly Silhouette[])[];
  readonly #masks: Int32Array;

  constructor(faces: readonly Silhouette[], width: number, height: number) {
    this.#whole = squareOf(visibleIn(faces, (width - 1) / 2, (height - 1) / 2, Math.max(width, height) / 2));
    this.#wholeBits = Math.ceil(Math.log2(Math.max(width, height)));
    this.#tilesAcross = ((width - 1) >> TILE_BITS) + 1;
    this.#colours = new Int32Array(this.#tilesAcross * (((height - 1) >> TILE_BITS) + 1)).fill(UNSEEN);
    this.#inTile = new Array(this.#colours.length);
    this.#masks = new Int32Array(this.#whole.faces.length);
  }

  /** As 0xRRGGBB. */
  colourAt(u: number, v: number): number {
    const tile = (v >> TILE_BITS) * this.#tilesAcross + (u >> TILE_BITS);
    let colour = this.#colours[tile] as number;
    if (colour === UNSEEN) colour = this.#survey(tile, u, v);
    return colour === MIXED ? blend(this.#inTile[tile] as Silhouette[], u, v, this.#masks) : colour;
  }

  #survey(tile: number, u: number, v: number): number {
    let square = this.#whole;
    for (let bits = this.#wholeBits - 1; bits >= TILE_BITS && square.faces.length > 1; bits--) {
      const column = u >> bits;
      const row = v >> bits;
      const side = 1 << bits;
      const quarter = (row & 1) * 2 + (column & 1);
      square = square.quarters[quarter] ??= squareOf(
        visibleIn(square.faces, (column + 0.5) * side - 0.5, (row + 0.5) * side - 0.5, side / 2),
      );
    }
    const { faces } = square;
    const only = faces.length === 1 ? faces[0] : undefined;
    const colour = only ? pack(only.red, only.green, only.blue) : MIXED;
    this.#inTile[tile] = faces;
    this.#colours[tile] = colour;
    return colour;
  }
}

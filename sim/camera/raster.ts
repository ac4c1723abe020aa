import { blend, pack, visibleIn } from './coverage.ts';
import type { Silhouette } from './projection.ts';

/** A picture is cut into blocks of 2^6 pixels a side, and those into tiles of 2^4. */
const BLOCK_BITS = 6;
const TILE_BITS = 4;
const UNSEEN = -1;
const MIXED = -2;

/**
 * A picture without noise, worked out where it is read. A tile learns on its first read which faces show in it.
 * Most show just one, and then a pixel costs one look-up.
 */
export class Raster {
  readonly #faces: readonly Silhouette[];
  readonly #tilesAcross: number;
  /** Each tile's one colour, or `UNSEEN` or `MIXED`. */
  readonly #colours: Int32Array;
  readonly #inTile: (readonly Silhouette[])[];
  readonly #inBlock = new Map<number, readonly Silhouette[]>();
  readonly #masks: Int32Array;

  constructor(faces: readonly Silhouette[], width: number, height: number) {
    this.#faces = visibleIn(faces, (width - 1) / 2, (height - 1) / 2, Math.max(width, height) / 2);
    this.#tilesAcross = ((width - 1) >> TILE_BITS) + 1;
    this.#colours = new Int32Array(this.#tilesAcross * (((height - 1) >> TILE_BITS) + 1)).fill(UNSEEN);
    this.#inTile = new Array(this.#colours.length);
    this.#masks = new Int32Array(this.#faces.length);
  }

  /** As 0xRRGGBB. */
  colourAt(u: number, v: number): number {
    const tile = (v >> TILE_BITS) * this.#tilesAcross + (u >> TILE_BITS);
    let colour = this.#colours[tile] as number;
    if (colour === UNSEEN) colour = this.#survey(tile, u, v);
    return colour === MIXED ? blend(this.#inTile[tile] as Silhouette[], u, v, this.#masks) : colour;
  }

  #survey(tile: number, u: number, v: number): number {
    const block = (v >> BLOCK_BITS) * this.#tilesAcross + (u >> BLOCK_BITS);
    let nearby = this.#inBlock.get(block);
    if (!nearby) {
      nearby = visibleInCell(this.#faces, u, v, BLOCK_BITS);
      this.#inBlock.set(block, nearby);
    }
    const faces = nearby.length === 1 ? nearby : visibleInCell(nearby, u, v, TILE_BITS);
    const only = faces.length === 1 ? faces[0] : undefined;
    const colour = only ? pack(only.red, only.green, only.blue) : MIXED;
    this.#inTile[tile] = faces;
    this.#colours[tile] = colour;
    return colour;
  }
}

/** What shows in the block or tile that holds the pixel (u, v). */
function visibleInCell(faces: readonly Silhouette[], u: number, v: number, bits: number): Silhouette[] {
  const half = 1 << (bits - 1);
  return visibleIn(faces, ((u >> bits) << bits) + half - 0.5, ((v >> bits) << bits) + half - 0.5, half);
}

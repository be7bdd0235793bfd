// Paints a landscape as a contour map, in colours that suit both themes.
import { CELLS, type Landscape } from "./landscape.ts";

/** From the lowest ground to the highest. */
export const RAMP = [
  [250, 246, 200],
  [176, 220, 186],
  [96, 172, 192],
  [66, 112, 168],
  [48, 56, 112],
] as const;
const BANDS = 18;
/** Pixels to a cell. Heights are interpolated, so contours stay smooth. */
const ZOOM = 3;
export const SIDE = (CELLS - 1) * ZOOM;

const COLOURS = Array.from({ length: BANDS }, (_, band) => {
  const position = (band / (BANDS - 1)) * (RAMP.length - 1);
  const [below, above] = [RAMP[Math.floor(position)] ?? RAMP[0], RAMP[Math.ceil(position)] ?? RAMP[0]];
  return below.map((channel, index) => channel + ((above[index] ?? 0) - channel) * (position % 1));
});

/** Heights that split the surface into bands, narrower near the bottom, whatever its scale. */
function contours(heights: Float64Array): number[] {
  const some = heights.filter((height, index) => index % 7 === 0 && !Number.isNaN(height)).sort();
  const share = (band: number) => ((band + 1) / BANDS) ** 2;
  return Array.from({ length: BANDS - 1 }, (_, band) => some[Math.floor(share(band) * some.length)] ?? 0);
}

export function paintSurface(context: CanvasRenderingContext2D, { grid }: Landscape, penalty: number): void {
  const heights = new Float64Array(grid.length).map((_, index) => grid.height(index, penalty));
  const levels = contours(heights);
  const image = context.createImageData(SIDE, SIDE);
  let band = 0;
  for (let y = 0, pixel = 0; y < SIDE; y++) {
    const down = (y % ZOOM) / ZOOM;
    const between = (cell: number) =>
      (heights[cell] ?? NaN) * (1 - down) + (heights[cell + CELLS] ?? NaN) * down;
    for (let x = 0; x < SIDE; x++, pixel += 4) {
      const [cell, along] = [Math.floor(y / ZOOM) * CELLS + Math.floor(x / ZOOM), (x % ZOOM) / ZOOM];
      const height = between(cell) * (1 - along) + between(cell + 1) * along;
      if (Number.isNaN(height)) continue;
      while (height > (levels[band] ?? Infinity)) band++;
      while (height <= (levels[band - 1] ?? NaN)) band--;
      image.data.set(COLOURS[band] ?? [], pixel);
      image.data[pixel + 3] = 255;
    }
  }
  context.putImageData(image, 0, 0);
}

/**
 * The piece of the feasible region's edge that passes by a cell, if one does. No cell lies exactly on it,
 * least of all for an equality, so it is put where the violation's slope would lead to 0.
 */
function edgeAt({ grid, variables }: Landscape, column: number, row: number, violation: number): string {
  const cell = row * CELLS + column;
  const slope = (place: number, stride: number) => {
    const rise = (way: number) =>
      place + way >= 0 && place + way < CELLS ? grid.violation(cell + way * stride) - violation || 0 : 0;
    return rise(1) >= rise(-1) ? Math.max(0, rise(1)) : Math.min(0, -rise(-1));
  };
  const slopes = [slope(column, 1), slope(row, CELLS)];
  // Along an integer the violation jumps, and the edge is that of the last feasible strip.
  if (violation === 0)
    return slopes.some((each, axis) => each !== 0 && variables[axis]?.integer) ? `M${column} ${row}h0` : "";
  const [across = 0, down = 0] = slopes.map((each, axis) => (variables[axis]?.integer ? 0 : each));
  const steepness = Math.hypot(across, down);
  if (!(violation <= steepness)) return "";
  const [x, y, away] = [across / steepness, down / steepness, violation / steepness];
  const pair = (...both: number[]) => both.map((each) => each.toFixed(2)).join(" ");
  return `M${pair(column - away * x + y / 4, row - away * y - x / 4)}l${pair(-y / 2, x / 2)}`;
}

/** The feasible region as two SVG paths, in cells: its area, and its edge. */
export function feasibleRegion(landscape: Landscape): { area: string; edge: string } {
  const { grid } = landscape;
  let [area, edge] = ["", ""];
  for (let row = 0; row < CELLS; row++) {
    for (let column = 0, from = -1; column <= CELLS; column++) {
      const cell = row * CELLS + column;
      const violation = column < CELLS && !Number.isNaN(grid.height(cell, 0)) ? grid.violation(cell) : NaN;
      edge += edgeAt(landscape, column, row, violation);
      if (violation === 0 && from < 0) from = column;
      if (violation === 0 || from < 0) continue;
      area += `M${from - 0.5} ${row - 0.5}h${column - from}v1h${from - column}z`;
      from = -1;
    }
  }
  return { area, edge };
}

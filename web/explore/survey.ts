// Measures a landscape at every pixel of its map. The page adds the colours of its theme.
import type { Formula } from '../formula/compile.js';
import { InputError } from '../shared/mistake.js';
import { type Box, pointIn } from './box.js';
import { type Landscape, type LandscapeText, readLandscape } from './landscape.js';

const BANDS = 16;
/** Above 1, so that the contours crowd into the valleys, where the methods go. */
const VALLEY_BIAS = 1.8;
const QUANTILE_SAMPLES = 20_000;
/** Every so many contours is heavier, as on a survey map. */
const INDEX_CONTOUR = 4;

/** Square images, row by row from the top, of shares from 0 to 255. */
export interface Survey extends Box {
  readonly size: number;
  readonly altitude: Uint8ClampedArray;
  readonly contours: Uint8ClampedArray;
  /** Hatching and outlines, if the landscape has such a region. */
  readonly forbidden: Uint8ClampedArray | undefined;
  readonly failing: Uint8ClampedArray | undefined;
}

export interface SurveyRequest {
  readonly landscape: LandscapeText;
  readonly size: number;
  /** The image's pixels for each CSS pixel. */
  readonly density: number;
}

export function survey({ landscape: text, size, density }: SurveyRequest): Survey {
  const landscape = readLandscape(text);
  const heights = sample(landscape, landscape.height, size);
  const levels = levelsOf(heights);
  const pen = new Pen(size, density);
  const forbidden = new Uint8ClampedArray(size * size);
  const failing = new Uint8ClampedArray(size * size);
  for (const margin of landscape.inequalities)
    pen.hatch(forbidden, sample(landscape, margin, size), 1);
  for (const margin of landscape.equalities)
    pen.outline(forbidden, sample(landscape, margin, size));
  const danger = sample(landscape, (point) => -landscape.safety(point), size);
  pen.hatch(
    failing,
    danger.map((value, i) => (Number.isFinite(heights[i]) ? value : NaN)),
    -1,
  );
  const altitude = new Uint8ClampedArray(size * size);
  levels.forEach(
    (level, i) => (altitude[i] = 255 * (level < BANDS ? Math.floor(level) / (BANDS - 1) : 1)),
  );
  return {
    lower: landscape.lower,
    upper: landscape.upper,
    size,
    altitude,
    contours: pen.contours(levels),
    forbidden: forbidden.some(Boolean) ? forbidden : undefined,
    failing: failing.some(Boolean) ? failing : undefined,
  };
}

function sample(landscape: Landscape, formula: Formula, size: number): Float64Array {
  const values = new Float64Array(size * size);
  for (let row = 0, i = 0; row < size; row++) {
    for (let column = 0; column < size; column++)
      values[i++] = formula(pointIn(landscape, (column + 0.5) / size, 1 - (row + 0.5) / size));
  }
  return values;
}

/** Heights as band numbers with a fraction. Bands are quantiles, so any function fills them all. */
function levelsOf(heights: Float64Array): Float64Array {
  const finite = heights.filter(Number.isFinite);
  if (finite.length === 0)
    throw new InputError('formula', 'This has no finite value within the bounds.');
  const stride = Math.ceil(finite.length / QUANTILE_SAMPLES);
  const sorted = finite.filter((_, i) => i % stride === 0).sort();
  const edges = Float64Array.from(
    { length: BANDS + 1 },
    (_, band) => sorted[Math.round((sorted.length - 1) * (band / BANDS) ** VALLEY_BIAS)],
  );
  return heights.map((height) => {
    let band = 0;
    while (band < BANDS - 1 && height > edges[band + 1]) band++;
    return band + Math.max(0, (height - edges[band]) / (edges[band + 1] - edges[band] || Infinity));
  });
}

/** Draws smooth level lines: a pixel is as far from one as its value is, over the slope there. */
class Pen {
  constructor(
    private readonly size: number,
    private readonly density: number,
  ) {}

  contours(levels: Float64Array): Uint8ClampedArray {
    const image = new Uint8ClampedArray(levels.length);
    levels.forEach((level, i) => {
      const line = Math.round(level);
      if (!(line > 0 && line < BANDS)) return;
      const strength = line % INDEX_CONTOUR === 0 ? 1 : 0.5;
      image[i] = strength * this.ink(Math.abs(level - line) / this.slope(levels, i), 1);
    });
    return image;
  }

  outline(image: Uint8ClampedArray, field: Float64Array): void {
    field.forEach((value, i) => {
      image[i] = Math.max(image[i], this.ink(Math.abs(value) / this.slope(field, i), 1.6));
    });
  }

  /** Marks where the field is positive or undefined, with lines that lean one way or the other. */
  hatch(image: Uint8ClampedArray, field: Float64Array, lean: 1 | -1): void {
    const { size } = this;
    const spacing = Math.round(10 * this.density);
    field.forEach((value, i) => {
      if (value <= 0) return;
      const phase = (size + (i % size) + lean * Math.floor(i / size)) % spacing;
      image[i] = Math.max(image[i], 28 + 0.25 * this.ink(Math.abs(phase - spacing / 2), 1.4));
    });
    this.outline(image, field);
  }

  private slope(field: Float64Array, i: number): number {
    const { size } = this;
    const across = field[i % size === 0 ? i + 1 : i - 1] - field[i];
    const down = field[i < size ? i + size : i - size] - field[i];
    return Math.sqrt(across * across + down * down);
  }

  /** How much of a pixel at this distance a line covers. Its width is in CSS pixels. */
  private ink(distance: number, width: number): number {
    const cover = (width * this.density + 1) / 2 - distance;
    return cover > 0 ? 255 * Math.min(cover, 1) : 0;
  }
}

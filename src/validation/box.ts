import type { OptionReader } from './option-reader.js';
import { checkSpread, invalidOption } from './values.js';

export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Reads the options `lower` and `upper`, which must hold `point`. `name` is what to call it. */
export function readBoxAround(read: OptionReader, point: Float64Array, name: string): Box {
  const side = (key: string, absent: number): Float64Array =>
    read.custom(key, (value) => checkSpread(key, value, { infinite: true }, point.length)) ??
    point.map(() => absent);
  const [lower, upper] = [side('lower', -Infinity), side('upper', Infinity)];
  const outside = point.findIndex((value, i) => value < lower[i] || value > upper[i]);
  if (outside < 0) return { lower, upper };
  throw invalidOption(
    `${name}[${outside}] is ${point[outside]}, outside its bounds, ${lower[outside]} to ${upper[outside]}. Move it, or correct them.`,
  );
}

// Between a problem's coordinates and shares of its box, measured from the bottom left.
export type Point = readonly [number, number];

export interface Box {
  readonly lower: Point;
  readonly upper: Point;
}

export function pointIn({ lower, upper }: Box, across: number, up: number): Point {
  return [lower[0] + across * (upper[0] - lower[0]), lower[1] + up * (upper[1] - lower[1])];
}

export function sharesOf({ lower, upper }: Box, [x, y]: Point): Point {
  return [(x - lower[0]) / (upper[0] - lower[0]), (y - lower[1]) / (upper[1] - lower[1])];
}

// Where a polynomial is largest in magnitude, on a ball or on its part within a box.
import { solveBallProblem } from '../../kernels/trust-region.js';
import {
  add,
  addScaled,
  clamp,
  clampToBox,
  distance,
  dot,
  filled,
  indexOfMaximum,
  isInBox,
  maxNorm,
  norm,
  scale,
  square,
  subtract,
} from '../../numerics/vector.js';
import type { Ball } from '../quadratic/basis.js';
import { changeAlong, gradientAt, type Quadratic, recenter } from '../quadratic/quadratic.js';

/** A ball, cut by a box that holds its center. */
export interface Region extends Ball {
  readonly lower?: Float64Array | undefined;
  readonly upper?: Float64Array | undefined;
}

export interface Peak {
  /** Within the box by exact comparison. */
  readonly x: Float64Array;
  readonly magnitude: number;
}

/** A region as seen from its center. */
interface Steps {
  readonly radius: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

const ASCENT_STEPS = 30;

/**
 * The greatest |q| on the region. It is exact for a linear q, and wherever the box does not cut off
 * the extremes on the ball. Otherwise it is the best of several ascents.
 */
export function maximizeMagnitude(polynomial: Quadratic, region: Region): Peak {
  const model = aboutCenter(polynomial, region);
  const steps = stepsOf(region);
  const extremes = [1, -1].map((sign) => extremeStep(model, sign, steps));
  return highest(model, extremes, region);
}

/** The best point of the enumeration of Lemma 3.4: at least ¼ of the largest coefficient on a ball. */
export function maximizeByEnumeration(polynomial: Quadratic, region: Region): Peak {
  const model = aboutCenter(polynomial, region);
  return highest(model, enumerate(model, stepsOf(region)), region);
}

/** Whether x lies in the region, up to the rounding of points made on its sphere. */
export function isInRegion(x: Float64Array, { center, radius, lower, upper }: Region): boolean {
  const slack = 1e-12 * radius + Number.EPSILON * norm(center);
  return distance(x, center) <= radius + slack && isInBox(x, lower ?? x, upper ?? x);
}

function aboutCenter(polynomial: Quadratic, { center }: Region): Quadratic {
  const model = polynomial.center === center ? polynomial : recenter(polynomial, center);
  return { ...model, center: new Float64Array(center.length) };
}

function stepsOf({ center, radius, lower, upper }: Region): Steps {
  return {
    radius,
    lower: lower ? subtract(lower, center) : filled(center.length, -Infinity),
    upper: upper ? subtract(upper, center) : filled(center.length, Infinity),
  };
}

function highest(model: Quadratic, steps: Float64Array[], region: Region): Peak {
  const magnitudes = steps.map((step) => Math.abs(model.constant + changeAlong(model, step)));
  const best = indexOfMaximum(magnitudes);
  const x = add(region.center, steps[best]);
  return { x: clampToBox(x, region.lower ?? x, region.upper ?? x), magnitude: magnitudes[best] };
}

/** The step that maximises sign · q. */
function extremeStep(model: Quadratic, sign: number, steps: Steps): Float64Array {
  const { gradient, hessian } = model;
  if (maxNorm(hessian.data) === 0) return alongRay(scale(gradient, sign), Infinity, steps);
  const negated = { ...hessian, data: scale(hessian.data, -sign) };
  const { step } = solveBallProblem(scale(gradient, -sign), negated, steps.radius);
  if (isInBox(step, steps.lower, steps.upper)) return step;

  const bestOf = (trials: Float64Array[]): Float64Array =>
    trials[indexOfMaximum(trials.map((trial) => sign * changeAlong(model, trial)))];
  const starts = [
    alongRay(step, Infinity, steps),
    alongRay(scale(step, -1), Infinity, steps),
    alongRay(scale(gradient, sign), Infinity, steps),
    bestOf(enumerate(model, steps)),
  ];
  return bestOf(starts.map((start) => ascend(model, sign, start, steps)));
}

/** Projected gradient ascent, with a step short enough that it never descends. */
function ascend(model: Quadratic, sign: number, start: Float64Array, steps: Steps): Float64Array {
  const rate = sign / norm(model.hessian.data);
  let step = start;
  for (let k = 0; k < ASCENT_STEPS; k++) {
    const previous = step;
    step = alongRay(addScaled(step, rate, gradientAt(model, step)), 1, steps);
    if (distance(step, previous) < 1e-4 * steps.radius) break;
  }
  return step;
}

/**
 * The last point within the ball on the path clamp(t · direction), for t up to `limit`. A limit of
 * 1 gives the projection onto the region, and an infinite one the maximiser of a linear function.
 */
function alongRay(direction: Float64Array, limit: number, steps: Steps): Float64Array {
  const { radius, lower, upper } = steps;
  const free = direction.slice();
  const step = new Float64Array(free.length);
  let room = square(radius);
  for (let settled = false; !settled;) {
    const length = Math.sqrt(dot(free, free));
    if (!(length > 0)) break;
    const t = Math.min(limit, Math.sqrt(Math.max(room, 0)) / length);
    settled = true;
    for (let i = 0; i < free.length; i++) {
      if (free[i] === 0) continue;
      step[i] = clamp(t * free[i], lower[i], upper[i]);
      if (step[i] === t * free[i]) continue;
      room -= square(step[i]);
      free[i] = 0;
      settled = false;
    }
  }
  return step;
}

/** 0, ±eᵢ, ±eⱼ and (±eᵢ ± eⱼ)/√2, for the variables i and j of the largest coefficient. */
function enumerate({ center, gradient, hessian }: Quadratic, steps: Steps): Float64Array[] {
  const n = center.length;
  const slope = indexOfMaximum(gradient.map(Math.abs));
  const entry = indexOfMaximum(hessian.data.map(Math.abs));
  const isLinear = Math.abs(gradient[slope]) >= Math.abs(hessian.data[entry]) * steps.radius;
  const [i, j] = isLinear ? [slope, slope] : [Math.floor(entry / n), entry % n];
  return [1, -1, 0].flatMap((first) =>
    (i === j ? [0] : [1, -1, 0]).map((second) => {
      const direction = new Float64Array(n);
      direction[j] = second;
      direction[i] = first;
      return alongRay(direction, Infinity, steps);
    }),
  );
}

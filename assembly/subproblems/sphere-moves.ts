// The second phase of TRSBOX: rotations (3.6) of the free part d of the step, towards a direction s.
// An angle θ in [0, π/2] is held as t = tan(θ/2), so that no trigonometry is needed.
import { get, set } from '../shared/access';
import { indexOfGreatest } from '../shared/greatest';
import { dot } from '../shared/vector';
import { BallInBox } from './ball-in-box';

/** The quadratic on the circle through d and s: gᵀd, gᵀs, dᵀHd, dᵀHs and sᵀHs. */
let stepSlope: f64 = 0;
let turnSlope: f64 = 0;
let stepBending: f64 = 0;
let crossBending: f64 = 0;
let turnBending: f64 = 0;

/** The variable whose bound limits the angle, or −1, and which bound that is. */
let blocking: i32 = -1;
let blockingSide: f64 = 0;

/** The gain at each of up to 20 angles, after that at 0, which stays 0. */
const gains = memory.data(8 * 21, 16);

export function moveRoundSphere(solver: BallInBox): void {
  let knowsStepChange = false;
  for (let left = 10 * solver.freeCount; left > 0 && solver.freeCount > 1; left--) {
    if (!chooseDirection(solver)) return;
    const limit = widestAngle(solver);
    if (limit > 0) {
      if (!knowsStepChange) multiplyFreeStep(solver);
      knowsStepChange = true;
      if (!measureBending(solver)) return;
      const angle = bestAngle(limit);
      const gain = gainAt(angle);
      if (!(gain > 0)) return;
      rotate(solver, angle);
      solver.decrease += gain;
      if (angle < limit || blocking < 0) {
        if (gain <= solver.tolerance * solver.decrease) return;
        continue;
      }
    }
    solver.hold(blocking, blockingSide);
    knowsStepChange = false;
  }
}

/** Sets s: as long as d, orthogonal to it, and downhill. False if (3.5) says to stop. */
function chooseDirection(solver: BallInBox): bool {
  let squaredStep: f64 = 0;
  let squaredGradient: f64 = 0;
  let slope: f64 = 0;
  for (let i = 0; i < solver.n; i++) {
    if (!solver.isFree(i)) continue;
    squaredStep += get(solver.step, i) * get(solver.step, i);
    squaredGradient += get(solver.gradient, i) * get(solver.gradient, i);
    slope += get(solver.step, i) * get(solver.gradient, i);
  }
  const area = squaredStep * squaredGradient - slope * slope;
  const negligible = solver.tolerance * solver.decrease;
  // Where d and the gradient are nearly parallel, rounding would spoil the orthogonality of s.
  if (!(area > max(negligible * negligible, 1e-6 * slope * slope) && isFinite(area))) return false;
  stepSlope = slope;
  turnSlope = -sqrt(area);
  const ofGradient = squaredStep / turnSlope;
  const ofStep = slope / turnSlope;
  for (let i = 0; i < solver.n; i++) {
    const entry = ofGradient * get(solver.gradient, i) - ofStep * get(solver.step, i);
    set(solver.direction, i, solver.isFree(i) ? entry : 0);
  }
  return true;
}

function widestAngle(solver: BallInBox): f64 {
  let limit: f64 = 1;
  blocking = -1;
  for (let i = 0; i < solver.n; i++) {
    if (!solver.isFree(i)) continue;
    const position = get(solver.step, i);
    const rate = get(solver.direction, i);
    // Within a quarter turn, only the bound that s points at can be met.
    const side: f64 = rate > 0 ? 1 : -1;
    const bound = get(rate > 0 ? solver.upper : solver.lower, i);
    const overshoot = position * position + rate * rate - bound * bound;
    if (!(overshoot > 0)) continue;
    const angle = max(0, side * (bound - position)) / (sqrt(overshoot) + abs(rate));
    if (!(angle < limit)) continue;
    limit = angle;
    blocking = i;
    blockingSide = side;
  }
  return limit;
}

function multiplyFreeStep(solver: BallInBox): void {
  for (let i = 0; i < solver.n; i++) {
    set(solver.change, i, solver.isFree(i) ? get(solver.step, i) : 0);
  }
  solver.multiply(solver.change, solver.stepChange);
}

function measureBending(solver: BallInBox): bool {
  turnBending = solver.multiply(solver.direction, solver.change);
  crossBending = dot(solver.n, solver.direction, solver.stepChange);
  stepBending = 0;
  for (let i = 0; i < solver.n; i++) {
    if (solver.isFree(i)) stepBending += get(solver.step, i) * get(solver.stepChange, i);
  }
  return isFinite(turnBending + crossBending + stepBending);
}

function gainAt(angle: f64): f64 {
  const sine = (angle + angle) / (1 + angle * angle);
  const bending = turnBending + angle * (angle * stepBending - 2 * crossBending);
  return sine * (angle * stepSlope - turnSlope - 0.5 * sine * bending);
}

/** The best of a grid on (0, limit], refined by a parabola through its neighbours. */
function bestAngle(limit: f64): f64 {
  const count = i32(17 * limit + 3.1);
  const spacing = limit / count;
  for (let k = 1; k <= count; k++) set(gains, k, gainAt(k * spacing));
  const best = indexOfGreatest(count + 1, gains, 0);
  if (best === count) return limit;
  const after = get(gains, best + 1);
  if (best === 0) return (turnSlope * spacing * spacing) / (2 * turnSlope * spacing + after);
  const before = get(gains, best - 1);
  return spacing * (best + (0.5 * (after - before)) / (2 * get(gains, best) - before - after));
}

function rotate(solver: BallInBox, angle: f64): void {
  const cosine = (1 - angle * angle) / (1 + angle * angle);
  const sine = (angle + angle) / (1 + angle * angle);
  for (let i = 0; i < solver.n; i++) {
    if (!solver.isFree(i)) continue;
    const before = get(solver.stepChange, i);
    const after = cosine * before + sine * get(solver.change, i);
    set(solver.stepChange, i, after);
    set(solver.gradient, i, get(solver.gradient, i) + (after - before));
    set(solver.step, i, cosine * get(solver.step, i) + sine * get(solver.direction, i));
  }
}

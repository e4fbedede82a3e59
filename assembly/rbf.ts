// Radial basis function models. `centres` and `system` are addresses that the first two kernels set up.
import { markScratch, releaseScratch, reserve } from './memory';
import { weightedGram } from './products';
import { Centres, CENTRES_HEADER } from './rbf/centres';
import { GrowingSystem } from './rbf/growing';
import { addColumnSquares, System, SYSTEM_HEADER } from './rbf/system';
import { at, copy, get, set, zero } from './shared/access';
import { scale } from './shared/vector';

/** Describes a basis on `count` centres, whose `coordinates` are dimension × count. */
export function describeCentres(
  family: i32,
  exponent: f64,
  shape: f64,
  terms: i32,
  count: i32,
  dimension: i32,
  coordinates: usize,
): usize {
  const centres = changetype<Centres>(reserve(CENTRES_HEADER));
  centres.family = family;
  centres.exponent = exponent;
  centres.squaredShape = shape * shape;
  centres.terms = terms;
  centres.count = centres.stride = count;
  centres.dimension = dimension;
  centres.coordinates = coordinates;
  return changetype<usize>(centres);
}

/** The doubles that `createRbfSystem` needs. */
export function rbfSystemSize(count: i32, dimension: i32, terms: i32): i32 {
  return SYSTEM_HEADER + CENTRES_HEADER + count * (count + dimension + terms) + terms + 1;
}

/** Lays out a system at `address`, with its own copy of the centres. */
export function createRbfSystem(address: usize, source: usize): void {
  const system = changetype<System>(address);
  const centres = changetype<Centres>(at(address, SYSTEM_HEADER));
  copy(changetype<usize>(centres), source, CENTRES_HEADER);
  system.centres = centres;
  system.matrix = at(address, SYSTEM_HEADER + CENTRES_HEADER);
  system.qr = at(system.matrix, centres.count * centres.count + 1);
  system.taus = at(system.qr, centres.count * centres.terms);
  const coordinates = at(system.taus, centres.terms);
  copy(coordinates, centres.coordinates, centres.count * centres.dimension);
  centres.coordinates = coordinates;
}

export function factorRbfSystem(system: usize, ridge: usize, relativeRidge: f64): f64 {
  return changetype<System>(system).factor(ridge, relativeRidge);
}

export function solveRbfSystem(system: usize, x: usize): void {
  changetype<System>(system).solve(x);
}

export function rbfLogDeterminant(system: usize): f64 {
  return changetype<System>(system).logDeterminant();
}

export function rbfPowers(system: usize, size: i32, points: usize, out: usize): void {
  changetype<System>(system).powers(size, points, out);
}

/** The power function at x and its gradient, through the model whose coefficients are A⁻¹·w. */
export function rbfPower(system: usize, x: usize, gradient: usize): f64 {
  const centres = changetype<System>(system).centres;
  const mark = markScratch();
  const w = reserve(centres.count + centres.terms + 1);
  centres.radialValues(x, centres.count, w);
  centres.tailValues(x, at(w, centres.count));
  solveRbfSystem(system, w);
  const explained = centres.evaluate(w, x, gradient, 0);
  if (gradient) scale(centres.dimension, -2, gradient);
  releaseScratch(mark);
  return centres.peak() - explained;
}

/** The leading count × count block of A⁻¹, or only its diagonal. */
export function invertRbfSystem(system: usize, diagonalOnly: bool, out: usize): void {
  const count = changetype<System>(system).centres.count;
  const rows = count - changetype<System>(system).centres.terms;
  const mark = markScratch();
  const root = changetype<System>(system).inverseRoot();
  zero(out, count);
  if (diagonalOnly) addColumnSquares(rows, count, 1, root, out);
  else weightedGram(rows, count, root, count, 0, out);
  releaseScratch(mark);
}

/**
 * Offers `size` points in turn until `centres` is full, and interpolates the values of those that
 * are admitted. `pivots` must be zero on entry. Returns the number of centres.
 */
export function growRbf(
  centres: usize,
  size: i32,
  points: usize,
  values: usize,
  threshold: f64,
  pivots: usize,
  coefficients: usize,
): i32 {
  const basis = changetype<Centres>(centres);
  const mark = markScratch();
  const system = GrowingSystem.create(basis);
  for (let i = 0; i < size && basis.count < basis.stride; i++) {
    set(values, basis.count, get(values, i));
    set(pivots, i, system.offer(at(points, i * basis.dimension), threshold));
  }
  system.solve(values, coefficients);
  releaseScratch(mark);
  return basis.count;
}

/** Row i of `out`, which has room for one more entry, is the radial functions at point i. */
export function rbfMatrix(centres: usize, size: i32, points: usize, out: usize): void {
  const basis = changetype<Centres>(centres);
  for (let i = 0; i < size; i++) {
    basis.radialValues(at(points, i * basis.dimension), basis.count, at(out, i * basis.count));
  }
}

/** A model at each of `size` points. `gradients` and `nearest` may be 0. */
export function evaluateRbf(
  centres: usize,
  coefficients: usize,
  size: i32,
  points: usize,
  values: usize,
  gradients: usize,
  nearest: usize,
): void {
  const basis = changetype<Centres>(centres);
  for (let i = 0; i < size; i++) {
    const offset = i * basis.dimension;
    const gradient = gradients ? at(gradients, offset) : 0;
    const distance = nearest ? at(nearest, i) : 0;
    set(values, i, basis.evaluate(coefficients, at(points, offset), gradient, distance));
  }
}

export function rbfHessian(centres: usize, coefficients: usize, x: usize, out: usize): void {
  changetype<Centres>(centres).hessian(coefficients, x, out);
}

// Random quadratics gᵀs + ½sᵀHs, and plain arithmetic to check solvers of them with.
import { createMatrix } from '../../src/numerics/matrix.ts';
import { dot } from '../../src/numerics/vector.ts';

export function normalVector(random, n, size = 1) {
  return Float64Array.from({ length: n }, () => size * random.normal());
}

/** Σ weights[k] vₖvₖᵀ for random unit vₖ, plus ridge · I. */
export function sumOfOuterProducts(random, n, weights, ridge = 0) {
  const matrix = createMatrix(n, n);
  for (const weight of weights) {
    const v = random.direction(n);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) matrix.data[i * n + j] += weight * (v[i] * v[j]);
    }
  }
  for (let i = 0; i < n; i++) matrix.data[i * n + i] += ridge;
  return matrix;
}

export function times({ rows, columns, data }, x) {
  return Float64Array.from({ length: rows }, (_, i) => dot(x, data.subarray(i * columns)));
}

export function scaled(matrix, factor) {
  return { ...matrix, data: matrix.data.map((entry) => factor * entry) };
}

export function quadraticAt(gradient, hessian, step) {
  return dot(gradient, step) + 0.5 * dot(step, times(hessian, step));
}

// The ellipsoid of greatest volume in a polytope Cx ≤ d, by the primal–dual method of Zhang and Gao,
// SIAM J. Optim. 14, 2003. Weights y > 0 give EEᵀ = (Cᵀ diag(y) C)⁻¹, which reaches hᵢ = ‖Eᵀcᵢ‖
// towards face i. Newton's method solves Cᵀ(yh) = 0, Cq + h + z = d and yz = μ, as μ falls to 0.
import { factorCholesky, solveCholesky } from '../../../kernels/cholesky.js';
import { factorLu, solveLu } from '../../../kernels/lu.js';
import {
  multiplyTransposed,
  multiplyTransposedVector,
  multiplyVector,
  transpose,
  weightedGram,
} from '../../../kernels/products.js';
import { factorQr, formR } from '../../../kernels/qr.js';
import { solveLower, solveUpper } from '../../../kernels/triangular.js';
import { identity, type Matrix } from '../../../numerics/matrix.js';
import { addScaled, allFinite, dot, filled, maxNorm, scale } from '../../../numerics/vector.js';
import { type HalfSpaces, slacksAt } from './polytope.js';

const MAX_ITERATIONS = 200;
const TOLERANCE = 1e-9;
/** How much of the way to the edge of y, z > 0, or of the polytope, a step may go. */
const DAMPING = 0.75;
const LEAST_FIRST_GAP = 0.1;

/** The points centre + shape · s, for ‖s‖ ≤ 1. */
export interface Ellipsoid {
  readonly centre: Float64Array;
  readonly shape: Matrix;
}

/** What a choice of weights makes of the ellipsoid. */
interface Weighting {
  /** R, where RᵀR = Cᵀ diag(y) C. */
  readonly factor: Matrix;
  /** Q = C EEᵀ Cᵀ */
  readonly products: Matrix;
  readonly reach: Float64Array;
}

/**
 * The polytope must be bounded, with the origin strictly inside. Even if rounding ends the
 * iteration early, the ellipsoid lies within it.
 */
export function inscribeEllipsoid({ normals, limits }: HalfSpaces): Ellipsoid {
  const faces = { normals: scaleRows(normals, (i) => 1 / limits[i]), limits: limits.map(() => 1) };
  const centre = new Float64Array(normals.columns);
  const weights = filled(limits.length, 1);
  let weighting = weigh(faces.normals, weights);
  const gaps = weighting.reach.map((reach) => Math.max(LEAST_FIRST_GAP, 1 - reach));
  let slacks = slacksAt(faces, centre);

  for (let k = 0; k < MAX_ITERATIONS; k++) {
    const step = newtonStep(faces.normals, weighting, weights, gaps, slacks);
    if (!step) break;
    const length = Math.min(
      longestStep(weights, step.weights),
      longestStep(gaps, step.gaps),
      longestStep(slacks, step.slacks),
    );
    addScaled(centre, length, step.centre, centre);
    addScaled(weights, length, step.weights, weights);
    addScaled(gaps, length, step.gaps, gaps);
    slacks = slacksAt(faces, centre);
    weighting = weigh(faces.normals, weights);
  }
  const fit = 1 / maxNorm(weighting.reach.map((reach, i) => reach / slacks[i]));
  const shape = solveUpper(weighting.factor, identity(centre.length));
  scale(shape.data, fit, shape.data);
  return { centre, shape };
}

/** By QR, since a thin region would make the Gram matrix singular in rounding. */
function weigh(normals: Matrix, weights: Float64Array): Weighting {
  const factor = formR(factorQr(scaleRows(normals, (i) => Math.sqrt(weights[i]))));
  const products = weightedGram(solveLower(transpose(factor), transpose(normals)));
  const reach = weights.map((_, i) => Math.sqrt(products.data[i * weights.length + i]));
  return { factor, products, reach };
}

/** The change of each unknown, or `undefined` if the equations hold or cannot be solved further. */
function newtonStep(
  normals: Matrix,
  { products, reach: h }: Weighting,
  y: Float64Array,
  z: Float64Array,
  slacks: Float64Array,
): Record<'centre' | 'weights' | 'gaps' | 'slacks', Float64Array> | undefined {
  const m = y.length;
  // yᵢ hᵢ zᵢ is each face's part of the duality gap in log volume, whatever the scale of its row.
  const pulls = y.map((weight, i) => weight * h[i]);
  const gap = dot(pulls, z) / m;
  const target = Math.min(0.5, gap) * gap;
  const shortfall = z.map((value, i) => target / pulls[i] - value);
  const residual = slacks.map((slack, i) => slack - h[i] - z[i] - shortfall[i]);

  // With ∂hᵢ/∂yⱼ = −Qᵢⱼ² / 2hᵢ, the second equation gives Δy = T Δq − u.
  const squares = { ...products, data: products.data.map((entry) => entry * entry) };
  for (let i = 0; i < m; i++) squares.data[i * m + i] += (2 * h[i] * z[i]) / y[i];
  const { lower } = factorCholesky(squares);
  if (!lower) return undefined;
  const t = solveCholesky(
    lower,
    scaleRows(normals, (i) => 2 * h[i]),
  );
  const u = solveCholesky(
    lower,
    residual.map((value, i) => 2 * h[i] * value),
  );

  const system = multiplyTransposed(
    normals,
    scaleRows(t, (i) => h[i] + z[i]),
  );
  addScaled(system.data, -1, weightedGram(normals, y).data, system.data);
  const side = u.map((value, i) => (h[i] + z[i]) * value - y[i] * residual[i] - pulls[i]);
  const centre = solveLu(factorLu(system), multiplyTransposedVector(normals, side));
  const weights = addScaled(multiplyVector(t, centre), -1, u);
  const slackChanges = scale(multiplyVector(normals, centre), -1);
  const error = maxNorm(
    slacks.map((slack, i) => (Math.abs(slackChanges[i]) + Math.abs(slack - h[i] - z[i])) / slack),
  );
  if (!allFinite(weights) || Math.max(gap, error) < TOLERANCE) return undefined;
  const gaps = shortfall.map((value, i) => value - (z[i] * weights[i]) / y[i]);
  return { centre, weights, gaps, slacks: slackChanges };
}

function longestStep(values: Float64Array, changes: Float64Array): number {
  return changes.reduce(
    (least, change, i) => (change < 0 ? Math.min(least, (-DAMPING * values[i]) / change) : least),
    1,
  );
}

export function scaleRows(matrix: Matrix, factor: (row: number) => number): Matrix {
  const { rows, columns } = matrix;
  const data = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    const by = factor(i);
    for (let k = i * columns; k < (i + 1) * columns; k++) data[k] = by * matrix.data[k];
  }
  return { rows, columns, data };
}

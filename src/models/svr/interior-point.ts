// The soft-margin program (30), by Mehrotra's predictor and corrector. Each Newton step is a weighted
// least-squares problem, solved by QR because a large C would ruin the normal equations.
import { multiplyTransposedVector, multiplyVector } from '../../kernels/products.js';
import { factorPivotedQr, solvePivotedQr } from '../../kernels/qr.js';
import { createMatrix, type Matrix, row } from '../../numerics/matrix.js';
import { addScaled, allFinite, dot, filled, scale, subtract, sum } from '../../numerics/vector.js';

/** Entry 2i is for the upper side of point i's tube, and entry 2i + 1 for the lower. */
interface Iterate {
  readonly weights: Float64Array;
  /** The room left by each constraint, and its multiplier α. */
  readonly room: Float64Array;
  readonly alpha: Float64Array;
  /** The slack ξ, and its multiplier C − α. */
  readonly slack: Float64Array;
  readonly spare: Float64Array;
}

const POSITIVE = ['room', 'alpha', 'slack', 'spare'] as const;
const MAX_ITERATIONS = 80;
const RELATIVE_GAP = 1e-13;
const TO_BOUNDARY = 0.995;

const signOf = (side: number): number => (side % 2 ? -1 : 1);
const gapOf = ({ room, alpha, slack, spare }: Iterate): number =>
  dot(room, alpha) + dot(slack, spare);

/** Column 0 of `features` is the intercept's. The values should be of size 1. */
export function solveSoftMargin(
  features: Matrix,
  values: Float64Array,
  epsilon: number,
  penalty: number,
): Float64Array {
  const sides = 2 * values.length;
  const excess = filled(sides, 0).map((_, k) => signOf(k) * values[k >> 1] - epsilon);
  let iterate: Iterate = {
    weights: new Float64Array(features.columns),
    room: excess.map((amount) => Math.max(-amount, 0) + 1),
    slack: excess.map((amount) => Math.max(amount, 0) + 1),
    alpha: filled(sides, penalty / 2),
    spare: filled(sides, penalty / 2),
  };
  for (let k = 0; k < MAX_ITERATIONS; k++) {
    const gap = gapOf(iterate);
    const slopes = iterate.weights.subarray(1);
    const cost = iterate.slack.reduce(
      (total, slack) => total + penalty * slack,
      dot(slopes, slopes) / 2,
    );
    if (gap <= RELATIVE_GAP * cost) break;
    const newton = newtonSolver(features, iterate);
    const predictor = newton(0);
    const progress = gapOf(advance(iterate, predictor, 1)) / gap;
    const target = (progress * progress * progress * gap) / (2 * sides);
    const next = advance(iterate, newton(target, predictor), TO_BOUNDARY);
    if (!allFinite(next.weights)) break;
    iterate = next;
  }
  return iterate.weights;
}

/** Steps that bring every product of a quantity and its multiplier to `target`. */
function newtonSolver(
  features: Matrix,
  { weights, room, alpha, slack, spare }: Iterate,
): (target: number, predictor?: Iterate) => Iterate {
  const { rows, columns } = features;
  const stiffness = room.map((_, k) => 1 / (room[k] / alpha[k] + slack[k] / spare[k]));
  const roots = filled(rows, 0).map((_, i) => Math.sqrt(stiffness[2 * i] + stiffness[2 * i + 1]));
  const system = createMatrix(rows + columns - 1, columns);
  roots.forEach((root, i) => scale(row(features, i), root, row(system, i)));
  for (let j = 1; j < columns; j++) row(system, rows + j - 1)[j] = 1;
  const qr = factorPivotedQr(system, 0);

  // Σβ = 0 and w = Φᵀβ hold but for rounding. Only that drift goes on the right-hand side, since
  // rows of such unlike weights cannot bear a large residual.
  const beta = roots.map((_, i) => alpha[2 * i] - alpha[2 * i + 1]);
  const imbalance = sum(beta) / dot(roots, roots);
  const balanced = beta.map((value, i) => value - imbalance * roots[i] * roots[i]);
  const drift = subtract(multiplyTransposedVector(features, balanced), weights);

  return (target, predictor) => {
    const aim = (a: 'room' | 'slack', b: 'alpha' | 'spare', k: number): number =>
      predictor ? target - predictor[a][k] * predictor[b][k] : target;
    const roomShift = room.map((value, k) => aim('room', 'alpha', k) / alpha[k] - value);
    const slackShift = slack.map((value, k) => aim('slack', 'spare', k) / spare[k] - value);
    const pull = stiffness.map((value, k) => value * (roomShift[k] - slackShift[k]));
    const right = filled(system.rows, 0).map((_, i) =>
      i < rows
        ? imbalance * roots[i] + (pull[2 * i] - pull[2 * i + 1]) / roots[i]
        : drift[i - rows + 1],
    );
    const step = solvePivotedQr(qr, right);
    const rise = multiplyVector(features, step);
    const change = pull.map((value, k) => value - stiffness[k] * signOf(k) * rise[k >> 1]);
    return {
      weights: step,
      alpha: change,
      spare: scale(change, -1),
      room: roomShift.map((shift, k) => shift - (room[k] / alpha[k]) * change[k]),
      slack: slackShift.map((shift, k) => shift + (slack[k] / spare[k]) * change[k]),
    };
  };
}

/** The whole step, or `share` of the way to where a quantity would reach zero. */
function advance(from: Iterate, step: Iterate, share: number): Iterate {
  let length = 1;
  for (const key of POSITIVE) {
    step[key].forEach((change, k) => {
      if (change < 0) length = Math.min(length, (-share * from[key][k]) / change);
    });
  }
  const moved = (key: keyof Iterate): Float64Array => addScaled(from[key], length, step[key]);
  return {
    weights: moved('weights'),
    room: moved('room'),
    alpha: moved('alpha'),
    slack: moved('slack'),
    spare: moved('spare'),
  };
}

// One Nelder–Mead iteration. Numbers are those of Nazareth and Tseng (2002).
import type { Steps } from '../../contract.js';
import type { Candidate, Simplex } from './simplex.js';

/** Each trial point is centroid + μ (centroid − worst), with one of the first four as μ. */
export interface NelderMeadCoefficients {
  /** Between −1 and 0. */
  readonly inside: number;
  /** 0 < outside < reflect < expand */
  readonly outside: number;
  readonly reflect: number;
  readonly expand: number;
  /** What a shrink leaves of each edge, between 0 and 1. */
  readonly shrink: number;
}

/** (8) */
export const CLASSIC: NelderMeadCoefficients = {
  inside: -0.5,
  outside: 0.5,
  reflect: 1,
  expand: 2,
  shrink: 0.5,
};

/** What Algorithm 2 asks of a move, beyond a fall in value. */
export interface Safeguards {
  /** Whether the simplex would keep its shape with this candidate as a vertex. */
  admits(candidate: Candidate): boolean;
  /** The fall that a contraction must bring. */
  readonly leastFall: number;
  /** The fall that the reflection must bring. */
  readonly leastReflectionFall: number;
}

/**
 * Steps 2 to 5, from the reflection that the caller has chosen. Returns false if rounding kept a
 * shrink from making the simplex smaller, when nothing more can be gained.
 */
export function* advance(
  simplex: Simplex,
  reflection: Candidate,
  coefficients: NelderMeadCoefficients,
  safeguards?: Safeguards,
): Steps<boolean> {
  const n = simplex.dimension;
  const reflected = yield* simplex.evaluate(reflection.x);
  const merit = simplex.merit(reflected);

  if (falls(merit, simplex.meritAt(n - 1), safeguards?.leastReflectionFall)) {
    const expansion = merit < simplex.meritAt(0) && simplex.aim(coefficients.expand);
    if (expansion && safeguards?.admits(expansion) !== false) {
      const expanded = yield* simplex.evaluate(expansion.x);
      if (simplex.merit(expanded) <= simplex.merit(reflected)) {
        simplex.replaceWorst(expansion, expanded);
        return true;
      }
    }
    simplex.replaceWorst(reflection, reflected);
    return true;
  }

  const isOutside = merit < simplex.meritAt(n);
  const contraction = simplex.aim(isOutside ? coefficients.outside : coefficients.inside);
  if (safeguards?.admits(contraction) !== false) {
    const contracted = yield* simplex.evaluate(contraction.x);
    const leastFall = safeguards?.leastFall ?? 0;
    const isAccepted = isOutside
      ? simplex.merit(contracted) <= simplex.merit(reflected) - leastFall
      : falls(simplex.merit(contracted), simplex.meritAt(n), leastFall);
    if (isAccepted) {
      simplex.replaceWorst(contraction, contracted);
      return true;
    }
  }
  return yield* shrink(simplex, coefficients);
}

/** Step 5. Returns whether the simplex became smaller. */
export function* shrink(simplex: Simplex, coefficients: NelderMeadCoefficients): Steps<boolean> {
  const { diameter } = simplex;
  yield* simplex.scaleAboutBest(coefficients.shrink);
  return simplex.diameter < diameter;
}

/** A fall must be strict too, since `least` may vanish in rounding. */
export function falls(merit: number, from: number, least: number = 0): boolean {
  return merit < from && merit <= from - least;
}

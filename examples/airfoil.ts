// The airfoil of least drag at Mach 1.5 that is 5% thick, after March and Willcox (2012).
// Shock-expansion theory plays the expensive simulation, and linear theory the cheap model of it.
import { fitRbf, minimize, type Options } from 'thalweg';
import { type Airfoil, forces, linearTheory, shockExpansion, type Theory } from './airfoil/flow.js';

const MACH = 1.5;
const THICKNESS = 0.05;
const PANELS = 24;
const KNOTS = [0, 1, 2, 3, 4, 5, 6].map((k) => [k / 6]);

// A surface is a cubic spline through five free knots. Row i holds their weights at station i.
const splines = KNOTS.slice(1, -1).map((knot) =>
  fitRbf(
    KNOTS,
    KNOTS.map((other) => Number(other === knot)),
  ),
);
const weights = Array.from({ length: PANELS + 1 }, (_, i) =>
  splines.map((spline) => spline.value([i / PANELS])),
);

/** The variables: the angle of attack in degrees, and the knots' heights in percent of the chord. */
function airfoilOf([degrees, ...heights]: number[]): Airfoil {
  const surface = (knots: number[]): number[] =>
    weights.map((row) => row.reduce((height, weight, k) => height + (weight * knots[k]) / 100, 0));
  return {
    angleOfAttack: (degrees * Math.PI) / 180,
    upper: surface(heights.slice(0, 5)),
    lower: surface(heights.slice(5)),
  };
}

const thicknesses = ({ upper, lower }: Airfoil): number[] => upper.map((top, i) => top - lower[i]);

/** The drag, and penalties for being too thin and for surfaces that cross. */
const objective =
  (theory: Theory) =>
  (x: number[]): number => {
    const airfoil = airfoilOf(x);
    const lack = Math.max(0, THICKNESS - Math.max(...thicknesses(airfoil)));
    const crossing = Math.min(0, ...thicknesses(airfoil));
    return forces(airfoil, theory, MACH).drag + 1000 * (lack ** 2 + crossing ** 2);
  };

const biconvex = KNOTS.slice(1, -1).map(([x]) => 200 * THICKNESS * x * (1 - x));
const x0 = [2, ...biconvex, ...biconvex.map((height) => -height)];

/** Prints the least drag found, and how soon the run came within 0.1% of it. */
function design(label: string, options: Options): number[] {
  const simulate = objective(shockExpansion);
  const values: number[] = [];
  const record = (x: number[]): number => (values[values.length] = simulate(x));
  const { x = x0, value = NaN } = minimize(record, {
    x0,
    initialStep: 1,
    xTolerance: 1e-3,
    ...options,
  });
  const needed = 1 + values.findIndex((each) => each <= 1.001 * value);
  console.log(
    `${label} drag ${value.toFixed(6)}, within 0.1% after ${needed} of ${values.length} simulations`,
  );
  return x;
}

console.log(`Biconvex at 2°:       drag ${objective(shockExpansion)(x0).toFixed(6)}`);
design('BOBYQA:              ', { method: 'bobyqa' });
const best = design('With the cheap model:', {
  method: 'multifidelity',
  lowFidelity: objective(linearTheory),
});
const profile = best.slice(1, 6).map((top, k) => (top - best[6 + k]).toFixed(2));
console.log(`Its thickness at the knots, in percent, is that of a diamond: ${profile.join('  ')}`);

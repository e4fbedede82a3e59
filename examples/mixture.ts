// Mixture weights on the simplex: which blend of five pigments best matches a target colour?
// Every blend that is tried has shares of at least 0 that sum to 1, so each could be mixed for real.
import { minimize } from 'thalweg';

/** Invented pigments: how much each absorbs in six bands from violet to red, and how much it scatters. */
const pigments = [
  { name: 'white', absorbs: [0.02, 0.01, 0.01, 0.01, 0.01, 0.01], scatters: 1 },
  { name: 'yellow', absorbs: [3.1, 2.4, 0.5, 0.06, 0.03, 0.03], scatters: 0.6 },
  { name: 'red', absorbs: [2.2, 2.6, 3.0, 2.1, 0.2, 0.05], scatters: 0.4 },
  { name: 'blue', absorbs: [0.2, 0.1, 0.6, 2.2, 3.4, 2.8], scatters: 0.3 },
  { name: 'black', absorbs: [4, 4, 4, 4, 4, 4], scatters: 0.1 },
];

/** The share of light that a sage green reflects in each band. */
const target = [0.2, 0.24, 0.43, 0.42, 0.35, 0.38];

/** Kubelka–Munk theory: absorption and scattering mix linearly, but reflectance does not. */
function reflectance(shares: readonly number[], band: number): number {
  const absorbs = pigments.reduce((sum, pigment, i) => sum + shares[i] * pigment.absorbs[band], 0);
  const scatters = pigments.reduce((sum, pigment, i) => sum + shares[i] * pigment.scatters, 0);
  const ratio = absorbs / scatters;
  return 1 + ratio - Math.sqrt(ratio * ratio + 2 * ratio);
}

const mismatch = (shares: readonly number[]): number =>
  Math.hypot(...target.map((wanted, band) => reflectance(shares, band) - wanted));

const result = minimize(mismatch, {
  method: 'unit-simplex',
  methodOptions: { components: pigments.length },
  maxEvaluations: 10_000,
});

result.x?.forEach((share, i) => {
  console.log(`${pigments[i].name.padEnd(7)}${(100 * share).toFixed(1).padStart(5)}%`);
});
console.log(`Mismatch ${result.value?.toFixed(4)} after ${result.evaluations} evaluations.`);
console.log(result.message);

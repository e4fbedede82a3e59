// Recovers the stiffness of a vibrating cube from its measured displacements.
import { minimize } from 'thalweg';
import { displacements, misfit, TRUTH } from './elastography/cube.js';

const FREQUENCY = 100;
/** The relative error of each of the six measurements, in units of the noise level. */
const ERRORS = [0.5, -1.2, 0.3, 1.6, -0.4, -0.9];

const [trueMu, trueLambda] = TRUTH;
console.log(`The truth is μ = ${trueMu.toFixed(0)} and λ = ${trueLambda.toFixed(0)}.`);

for (const noise of [0, 0.001, 0.01]) {
  const observed = displacements(TRUTH, FREQUENCY).map(
    (value, i) => value * (1 + noise * ERRORS[i]),
  );
  const { params, evaluations } = minimize(
    ({ mu, lambda }) => misfit(displacements([mu, lambda], FREQUENCY), observed),
    {
      method: 'stratified-quadratic',
      parameters: {
        mu: { min: 1.45e6, max: 1.75e6, start: 1.5e6 },
        lambda: { min: 1.3e7, max: 1.6e7, start: 1.55e7 },
      },
    },
  );
  console.log(
    `With ${100 * noise}% noise: μ = ${params?.mu.toFixed(0)} and λ = ${params?.lambda.toFixed(0)}, after ${evaluations} evaluations.`,
  );
}

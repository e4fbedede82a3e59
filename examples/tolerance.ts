// A design that tolerates manufacturing error: the lightest steel tube for a cantilever, when the
// mill may miss the diameter by 0.4 mm and the wall by 0.25 mm. Every tube delivered must be good.
import { minimize, type Params, withImplementationError } from 'thalweg';

const parameters = {
  diameter: { min: 20, max: 120, start: 80 }, // mm
  wall: { min: 0.8, max: 8, start: 4 }, // mm
} as const;
const tolerance = { lower: [-0.4, -0.25], upper: [0.4, 0.25] };

const [LOAD, LENGTH, MODULUS, DENSITY] = [1500, 1200, 210e3, 7.85e-6]; // N, mm, MPa, kg/mm³

function tube({ diameter, wall }: Params<typeof parameters>): {
  value: number;
  inequalities: number[];
} {
  const bore = diameter - 2 * wall;
  const inertia = (Math.PI / 64) * (diameter ** 4 - bore ** 4);
  const stress = (LOAD * LENGTH * diameter) / (2 * inertia);
  const deflection = (LOAD * LENGTH ** 3) / (3 * MODULUS * inertia);
  return {
    value: DENSITY * LENGTH * Math.PI * wall * (diameter - wall), // kg
    // At most 160 MPa and 8 mm, and a wall thick enough not to buckle.
    inequalities: [stress / 160 - 1, deflection / 8 - 1, diameter / wall / 45 - 1],
  };
}

const built = withImplementationError(tube);
const designs = {
  'Ignoring the tolerances': minimize(tube, { parameters }),
  'Allowing for them': minimize(built, { parameters, uncertainty: tolerance }),
};

const corners = [tolerance.lower, tolerance.upper].flatMap(([a]) =>
  [tolerance.lower, tolerance.upper].map(([, b]) => [a, b]),
);
for (const [title, { params, value, evaluations }] of Object.entries(designs)) {
  if (!params) throw new Error('No evaluation succeeded.');
  const excess = Math.max(...corners.flatMap((u) => built(params, { u }).inequalities));
  const verdict =
    excess > 1e-6 ? `breaks a limit by ${(100 * excess).toFixed(0)}%` : 'meets every limit';
  console.log(`${title} (${evaluations} evaluations):`);
  console.log(
    `  ${params.diameter.toFixed(1)} mm by ${params.wall.toFixed(2)} mm, ${value?.toFixed(2)} kg`,
  );
  console.log(`  The worst tube delivered ${verdict}.`);
}
console.log(`The heaviest has the errors ${designs['Allowing for them'].u?.join(' mm and ')} mm.`);

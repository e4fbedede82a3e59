// A constrained design: the lightest coil spring that meets four requirements, from a start that
// does not. The problem is from Arora, "Introduction to Optimum Design"; lengths are in inches.
import { minimize, type Outcome } from 'thalweg';

function analyse({ wire, coil, turns }: Record<'wire' | 'coil' | 'turns', number>): Outcome {
  const deflection = (coil ** 3 * turns) / (71_785 * wire ** 4);
  const stress =
    (4 * coil ** 2 - wire * coil) / (12_566 * wire ** 3 * (coil - wire)) + 1 / (5108 * wire ** 2);
  const surgeFrequency = (140.45 * wire) / (coil ** 2 * turns);
  const outerDiameter = (wire + coil) / 1.5;
  return {
    value: (turns + 2) * coil * wire ** 2,
    // Each quantity is a share of its limit, and each inequality holds when it is at most 0.
    inequalities: [1 - deflection, stress - 1, 1 - surgeFrequency, outerDiameter - 1],
  };
}

const { params, value, feasible, evaluations, message } = minimize(analyse, {
  parameters: {
    wire: { min: 0.05, max: 0.2, start: 0.1 },
    coil: { min: 0.25, max: 1.3, start: 0.5 },
    turns: { min: 2, max: 15, start: 8 },
  },
});
if (!params || !feasible) throw new Error(message);

console.log(`Weight ${value?.toFixed(5)}`); // → Weight 0.01267
console.log(`Wire ${params.wire.toFixed(4)}, coil ${params.coil.toFixed(4)}`);
console.log(`${params.turns.toFixed(2)} active turns`);
console.log(`${evaluations} evaluations. ${message}`);

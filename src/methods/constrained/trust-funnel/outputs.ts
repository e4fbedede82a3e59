// A sample as one vector: f, the equalities and then the inequalities, each in a unit of its own.
import { dot, filled } from '../../../numerics/vector.js';
import type { Sample } from '../../contract.js';
import { moderateUnit } from '../units.js';

export class Outputs {
  readonly equalities: number;
  units: Float64Array;

  constructor({ equalities, inequalities }: Sample) {
    this.equalities = equalities.length;
    this.units = filled(1 + equalities.length + inequalities.length, 1);
  }

  /** Takes the units from how far the samples differ from the first. */
  calibrate(samples: readonly Sample[]): void {
    const [base, ...others] = samples.map((sample) => this.of(sample));
    this.units = base.map((value, i) => {
      const variation = Math.max(0, ...others.map((other) => Math.abs(other[i] - value)));
      return i === 0 ? moderateUnit(variation) : moderateUnit(variation, 0.1, 100);
    });
  }

  of({ value, equalities, inequalities }: Sample): Float64Array {
    const values = new Float64Array(this.units.length);
    values[0] = value;
    values.set(equalities, 1);
    values.set(inequalities, 1 + this.equalities);
    return values.map((entry, i) => entry / this.units[i]);
  }

  /** The paper's c: the equalities, and by how much each inequality is broken. */
  breaches(constraints: Float64Array): Float64Array {
    return constraints.map((value, i) => (i < this.equalities ? value : Math.max(0, value)));
  }

  /** θ = ½‖c‖² */
  infeasibility(constraints: Float64Array): number {
    const breaches = this.breaches(constraints);
    return dot(breaches, breaches) / 2;
  }
}

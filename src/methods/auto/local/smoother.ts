// Fits the models of noisy data about the centre, and tunes how far they smooth by likelihood.
import { multiply, multiplyByTransposed } from '../../../kernels/products.js';
import type { LocalModel } from '../../../models/taylor/model.js';
import { type NoisyData, Regression, subtractPriors } from '../../../models/taylor/regress.js';
import { identity, type Matrix } from '../../../numerics/matrix.js';
import { allFinite, clamp, maxNorm, square } from '../../../numerics/vector.js';
import type { Sample } from '../../contract.js';
import type { Noise } from './noise.js';
import type { Outputs } from './outputs.js';
import { type Neighbours, Pool } from './pool.js';
import type { Region } from './region.js';
import { T } from './tuning.js';

export class Smoother {
  readonly pool: Pool;
  private readonly count: number;
  private memory: Matrix | undefined;
  /** The size of the unexplained curvature, and of the third order beside it, in a region of radius 1. */
  private readonly sizes = [NaN, T.ncubic ?? 0.1];
  /** The factor by which each will next be tried. */
  private readonly factors = [2, 2];
  private turn = 0;

  constructor(
    private readonly region: Region,
    private readonly outputs: Outputs,
    private readonly noise: Noise,
  ) {
    const n = region.dimension;
    this.count = Math.max(
      3 * n,
      clamp((T.npoints ?? 2) * (n + 1) * (n + 2), T.nmin ?? 60, T.nmax ?? 200),
    );
    this.pool = new Pool(Math.ceil(1.5 * this.count));
  }

  neighbours(centre: Sample): Neighbours {
    return this.pool.nearest(this.region, centre, this.count, 0, T.equal ?? 1.5);
  }

  fit(centre: Sample, { samples, points }: Neighbours): LocalModel {
    const { outputs, region, noise, sizes } = this;
    const base = outputs.of(centre);
    const own = noise.mainDeviation(centre);
    const data: NoisyData = {
      points,
      base,
      differences: outputs.differences(samples, base),
      priors: this.memory ? [{ hessian: this.memory, factor: square(region.radius) }] : [],
      variances: Float64Array.from(samples, (sample) =>
        own > 0 ? clamp(square(noise.mainDeviation(sample) / own), 1e-2, 1e30) : 1,
      ),
      deviations: noise.deviations(centre),
      confidence: noise.repeats > 0 ? Math.min(noise.repeats, 10) : 10,
    };
    subtractPriors(data);
    const unit = (own || maxNorm(data.deviations)) / square(region.radius);
    if (!(sizes[0] > 0)) sizes[0] = 10 * unit;
    sizes[0] = clamp(sizes[0], (T.leastSize ?? 0.1) * unit, 1e6 * unit);
    const regress = ([curvature, cubic]: readonly number[]): Regression =>
      new Regression(data, {
        constant: square(unit / curvature) || 1e-12,
        cubic: square(cubic),
        quartic: square((T.nq ?? 3) * square(cubic)),
      });

    // One move of a pattern search on the likelihood at each fit is enough to follow it.
    const k = T.climbCubic ? this.turn++ % 2 : 0;
    const tried = sizes.map((size, j) => (j === k ? size * this.factors[k] : size));
    tried[1] = clamp(tried[1], 0.01, 0.5);
    const [current, rival] = [regress(sizes), regress(tried)];
    const isBetter = rival.deviance < current.deviance;
    if (isBetter) sizes[k] = tried[k];
    this.factors[k] =
      isBetter && k === 0
        ? clamp(square(this.factors[k]), 1 / 8, 8)
        : isBetter
          ? this.factors[k]
          : this.factors[k] > 1
            ? 0.5
            : 2;
    const model = (isBetter ? rival : current).model(outputs.count > 1 || !!T.nhigher);
    this.remember(model);
    return model;
  }

  follow(change: Matrix): void {
    if (this.memory) this.memory = multiplyByTransposed(multiply(change, this.memory), change);
  }

  private remember(model: LocalModel): void {
    const weights = new Float64Array(this.outputs.count);
    weights[0] = 1 / square(this.region.radius);
    const hessian = model.hessianAt(weights);
    const n = hessian.rows;
    let trace = 0;
    for (let i = 0; i < n; i++) trace += hessian.data[i * (n + 1)] / n;
    const keep = T.memory ?? 0;
    const eye = identity(n);
    hessian.data.forEach(
      (entry, k) =>
        (hessian.data[k] = keep * entry + (T.iso ?? 1) * (1 - keep) * trace * eye.data[k]),
    );
    this.memory = allFinite(hessian.data) ? hessian : undefined;
  }
}

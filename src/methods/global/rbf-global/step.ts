// One iteration: fit the model, choose a target, and evaluate where reaching it is least bumpy.
import { radialBasis, type RadialBasis } from '../../../models/rbf/basis.js';
import { RbfSystem } from '../../../models/rbf/system.js';
import { type Matrix, matrixFromRows } from '../../../numerics/matrix.js';
import { indexOfMinimum } from '../../../numerics/vector.js';
import type { Point, Problem, Steps } from '../../contract.js';
import { minimizeCheap, type SearchBox } from '../target-value/auxiliary.js';
import { EXPLORATION, localTarget, type TargetCycle } from '../target-value/cycle.js';
import { valuesOf } from '../target-value/nodes.js';
import { disutility } from '../target-value/utility.js';
import { type Bands, pinnedBumpiness, prepareBands, smoothest } from './bands.js';
import type { RbfGlobalOptions } from './options.js';
import type { Node, Oracles } from './oracles.js';
import { selectBases } from './selection.js';

export class Stepper {
  private bases: ReturnType<typeof selectBases>;

  constructor(
    private readonly problem: Problem,
    private readonly options: RbfGlobalOptions,
    private readonly oracles: Oracles,
    private readonly cycle: TargetCycle,
  ) {
    const basis = options.basis === 'auto' ? 'cubic' : options.basis;
    this.bases = { local: basis, global: basis };
  }

  selectBases(): void {
    if (this.options.basis !== 'auto') return;
    const counted = this.oracles.nodes.flatMap(({ sample }, j) => (sample.failed ? [] : j));
    this.bases = selectBases(this.points(), this.bands().values, counted, this.options.shape);
  }

  /** Returns false if no point is left to try. */
  *take(step: number): Steps<boolean> {
    const { problem, options, oracles, cycle } = this;
    const basis = radialBasis(this.bases[step >= cycle.length - 1 ? 'local' : 'global'], options);
    const system = RbfSystem.factorSafely(this.points(), basis);
    if (!system) return false;
    const bands = this.bands();
    const block = oracles.nodes.some(({ isNoisy }) => isNoisy) && system.inverseBlock();
    const model = system.fit(block ? smoothest(block, bands) : bands.values);
    const isNew = (x: Point): boolean => oracles.indexAt(x) < 0;
    const aim = (
      target: number,
      box: SearchBox = problem,
      seeds: Point[] = [],
    ): Point | undefined =>
      minimizeCheap(disutility({ system, model }, target), box, seeds, isNew)?.x;

    const incumbent = oracles.nodes[indexOfMinimum(bands.values)].sample.x;
    const minimum = step !== EXPLORATION && minimizeCheap(model, problem, [incumbent]);
    const ascending = bands.values.slice().sort();
    let x: Point | undefined;
    if (minimum && step < cycle.length) {
      const target = cycle.target(step, minimum.value, ascending);
      const box = options.restrictSearch ? cycle.restrict(step, problem, minimum.x) : problem;
      if (target < minimum.value) x = aim(target, box, [minimum.x]);
    } else if (minimum) {
      const [least] = ascending;
      const isGain = minimum.value < least - 1e-10 * Math.abs(least) && isNew(minimum.x);
      const target = isGain ? minimum.value : localTarget(least, ascending);
      x = isGain ? minimum.x : aim(target, problem, [minimum.x]);
      const old =
        x && block && oracles.noisyLeft <= 0 && this.smootherNode(block, bands, basis, x, target);
      if (old) {
        yield* oracles.confirm([old]);
        return true;
      }
    }
    x ??= aim(-Infinity);
    if (x) yield* oracles.evaluate([x]);
    return x !== undefined;
  }

  /** Equations (18) and (19): a noisy node that could take the target with less bumpiness than x. */
  private smootherNode(
    block: Matrix,
    bands: Bands,
    basis: RadialBasis,
    x: Point,
    target: number,
  ): Node | undefined {
    const { nodes } = this.oracles;
    const able = [...nodes.keys()].filter(
      (j) => nodes[j].isNoisy && bands.lower[j] <= target && target <= bands.upper[j],
    );
    const extended = able.length > 0 && RbfSystem.factorSafely(this.points(x), basis);
    if (!extended) return undefined;
    const bumpiness = [
      pinnedBumpiness(extended.inverseBlock(), bands, nodes.length, target),
      ...able.map((j) => pinnedBumpiness(block, bands, j, target)),
    ];
    const winner = indexOfMinimum(bumpiness);
    return winner > 0 ? nodes[able[winner - 1]] : undefined;
  }

  private points(...extra: Point[]): Matrix {
    return matrixFromRows([...this.oracles.nodes.map(({ sample }) => sample.x), ...extra]);
  }

  private bands(): Bands {
    const { oracles } = this;
    const errors = Float64Array.from(oracles.nodes, (node) => oracles.errorOf(node));
    return prepareBands(valuesOf(oracles.nodes.map(({ sample }) => sample)), errors, this.options);
  }
}

// A trust-region descent on the worst case, in which the worst scenarios move with the design.
import { clamp, maxNorm, norm } from '../../../numerics/vector.js';
import type { Design } from '../../constrained/scenarios/record.js';
import type { Steps } from '../../contract.js';
import type { Anchor } from './anchors.js';
import { Answer } from './answer.js';
import { type Context, isFeasible } from './context.js';
import { Fence } from './failures.js';
import { poseProblem } from './modelling.js';
import { assess, type Precision } from './outlook.js';
import type { Forecast } from './planner.js';
import { bindingPredictions, type Prediction } from './predictions.js';
import { Radius } from './radius.js';
import { Tracker } from './tracker.js';

/** After a poor step, points within this many new radii count as near. */
const NEAR = 6;
/** At the end, points within this many probe lengths count as being at the centre. */
const CLOSE = 30;
/** An audit must be far nearer: at a minimum many scenarios tie, and any move reorders them. */
const AUDIT_REACH = 0.03;
/** On the way, a light audit comes after n + this many good steps. Then the wait doubles. */
const FIRST_AUDIT = 6;
/** A model with fresh slopes is trusted at least this far in the set. */
const FRESH_REACH = 0.1;

export class Descent {
  readonly tracker: Tracker;
  readonly answer: Answer;
  private readonly fence: Fence;
  private readonly radius = new Radius();
  private goodSteps = 0;
  private nextAudit: number;
  /** The latest centre that had a thorough audit. */
  private audited: Design | undefined = undefined;
  /** Where the last step came from, and its length. */
  private previous: { design: Design; length: number } | undefined = undefined;

  constructor(
    private readonly context: Context,
    start: Design,
  ) {
    this.tracker = new Tracker(context, start);
    this.answer = new Answer(context, start);
    this.fence = new Fence(context, start);
    this.nextAudit = start.x.length + FIRST_AUDIT;
  }

  get centre(): Design {
    return this.tracker.centre;
  }

  /** Runs until the centre is a minimum to this precision, or clearly cannot beat `rival`. */
  *run(precision: Precision, rival?: Design): Steps<void> {
    const { context, tracker, radius } = this;
    yield* tracker.probe(tracker.anchors.slice(0, 1), { length: radius.size, slack: 1.5 });
    for (;;) {
      const { centre } = this;
      const walls = this.fence.walls(centre, radius.size);
      const planner = poseProblem(context, centre, tracker.anchors, radius.size, walls);
      const outlook = assess(context, centre, planner, precision, rival);
      const { plan, doubts } = outlook;
      if (outlook.isLost && !radius.isSpent) {
        radius.halveBelow(maxNorm(plan.step));
        continue;
      }
      const meetsTarget =
        isFeasible(context, centre) && centre.value <= (context.problem.target ?? -Infinity);
      if (doubts.length > 0 && (outlook.arePressing || meetsTarget)) {
        yield* tracker.ascend(doubts);
        yield* this.reconsider();
        continue;
      }
      this.answer.settle(centre, centre === this.audited && doubts.length === 0);

      const binding = bindingPredictions(plan, context.gauge, context.record.set);
      const anchors = binding.map(({ cut }) => cut.piece.anchor);
      for (const anchor of anchors) anchor.hasBound = true;
      if (meetsTarget && this.audited !== centre) yield* this.audit(true);
      else if (!outlook.isIdle && !radius.isSpent) yield* this.step(plan, binding, anchors);
      else if (yield* this.confirm(anchors, precision.probe, outlook.isBehind)) break;
    }
    this.answer.restart(this.centre, true);
  }

  private *step(
    plan: Forecast,
    binding: readonly Prediction[],
    anchors: readonly Anchor[],
  ): Steps<void> {
    const { tracker, fence, centre, radius } = this;
    const { chart, gauge, record, problem } = this.context;
    const trial = record.designAt(chart.reach(centre.x, plan.step));
    const length = maxNorm(plan.step);
    const known = trial.outcomes.size;
    // Workers that the trial leaves idle improve the models.
    const spare = problem.parallel - binding.length;
    const probes =
      spare > 0 ? tracker.probesFor(anchors, { length: length / 2, slack: 2, limit: spare }) : [];
    const planned = yield* tracker.test(trial, binding, [
      ...fence.checksOf(trial),
      ...probes.slice(0, spare),
    ]);
    if (trial === centre || trial.outcomes.size === known) return radius.halveBelow(length);
    if (!fence.admits(trial, centre)) return radius.ease(2 * length);

    const before = this.meritOf(centre);
    const gain = before - this.meritOf(trial);
    const successors = planned.filter((anchor) => anchor !== undefined);
    if (gain > 0) {
      this.previous = { design: centre, length };
      tracker.moveTo(trial, successors, length);
      fence.advance(trial);
    }
    if (!radius.reward(gain / Math.max(before - gauge.merit(plan), 0), length))
      yield* this.recover(gain > 0 ? successors : anchors, length);
    if (gain > 0 && ++this.goodSteps === this.nextAudit) {
      this.nextAudit *= 2;
      yield* this.audit(false);
    }
  }

  /** After a poor step the region shrinks, but only a little if the models lacked points. */
  private *recover(anchors: readonly Anchor[], length: number): Steps<void> {
    const { radius } = this;
    const { dimension, parallel } = this.context.problem;
    const shorter = radius.after(length);
    const limit = Math.max(2, Math.ceil(dimension / 2), Math.floor(parallel / anchors.length));
    if (yield* this.tracker.probe(anchors, { length: shorter, slack: NEAR, limit })) radius.ease();
    else radius.size = shorter;
  }

  /** True if the centre stands up to a thorough audit and to fresh slopes. A loser needs no audit. */
  private *confirm(anchors: readonly Anchor[], length: number, isBehind: boolean): Steps<boolean> {
    const { tracker, audited, centre, radius } = this;
    const { chart, record } = this.context;
    const reach = record.set.members ? 0 : AUDIT_REACH * length;
    if (!isBehind && !(audited && norm(chart.move(audited.x, centre.x)) <= reach)) {
      yield* this.audit(true);
      return false;
    }
    if (!(yield* tracker.probe(anchors, { length, slack: CLOSE, inScenario: !isBehind })))
      return true;
    tracker.extendReach(FRESH_REACH);
    radius.size = Math.max(radius.size, length);
    return false;
  }

  private *audit(isThorough: boolean): Steps<void> {
    yield* this.tracker.audit(isThorough);
    if (isThorough) this.audited = this.centre;
    yield* this.reconsider();
  }

  /** A step that has turned out to be a loss was too long, and one that fails somewhere is undone. */
  private *reconsider(): Steps<void> {
    const { previous, radius, centre } = this;
    const refuge = yield* this.fence.retreat(centre);
    if (refuge) {
      radius.size = maxNorm(this.context.chart.move(refuge.x, centre.x));
      this.tracker.moveTo(refuge, [], radius.size);
      this.answer.restart(refuge, false);
      this.previous = this.audited = undefined;
    } else if (previous && this.meritOf(centre) > this.meritOf(previous.design)) {
      radius.size = clamp(0.7 * previous.length, radius.size / 10, radius.size);
      this.previous = undefined;
    }
  }

  private meritOf(design: Design): number {
    const { gauge } = this.context;
    return gauge.merit(gauge.standing(design));
  }
}

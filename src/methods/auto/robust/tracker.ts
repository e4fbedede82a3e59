// A design, and the scenarios that are worst for it as it moves.
import { distance } from '../../../numerics/vector.js';
import type { Design, Pair } from '../../constrained/scenarios/record.js';
import type { Scenario } from '../../constrained/scenarios/set.js';
import type { Steps } from '../../contract.js';
import { type Anchor, chooseAnchors, FULL_REACH } from './anchors.js';
import { auditScenarios } from './audit.js';
import type { Context } from './context.js';
import { levelOf } from './gauge.js';
import type { Prediction } from './predictions.js';
import { missingProbes, type Survey } from './probes.js';

/** The share of a predicted rise that must come true for a model's reach to grow. */
const BORNE_OUT = 0.25;

export class Tracker {
  anchors: readonly Anchor[] = [];

  constructor(
    private readonly context: Context,
    public centre: Design,
  ) {
    this.reanchor([]);
  }

  /** The scenarios that have held back a step. */
  get suspects(): Scenario[] {
    return this.anchors
      .filter(({ hasBound }) => hasBound)
      .map(({ observation }) => observation.scenario);
  }

  /** Evaluates a design in the predicted scenarios, as one batch. Each that works makes an anchor. */
  *test(
    design: Design,
    predictions: readonly Prediction[],
    extra: readonly Pair[] = [],
  ): Steps<(Anchor | undefined)[]> {
    const { record } = this.context;
    const scenarios = predictions.map(({ cut }) =>
      cut === cut.piece.cuts[0] ? cut.piece.anchor.observation.scenario : record.set.nearest(cut.v),
    );
    yield* record.measure([...scenarios.map((scenario) => ({ design, scenario })), ...extra]);
    return predictions.map(({ cut }, i) => {
      const observation = design.successIn(scenarios[i]);
      return observation && { ...cut.piece.anchor, observation };
    });
  }

  /** Moves to a design that has been tested in these scenarios, by a step of this length. */
  moveTo(design: Design, planned: readonly Anchor[], length: number): void {
    this.centre = design;
    this.reanchor(planned);
    this.extendReach(length);
  }

  extendReach(least: number): void {
    for (const anchor of this.anchors)
      anchor.reach = Math.min(FULL_REACH, Math.max(anchor.reach, least));
  }

  /** Tests the centre in scenarios that the models expect to be worse than any seen. */
  *ascend(predictions: readonly Prediction[]): Steps<void> {
    const { gauge } = this.context;
    const before = gauge.standing(this.centre);
    const tested = yield* this.test(this.centre, predictions);
    const planned = predictions.flatMap(({ cut: { piece, v }, value }, i) => {
      const { anchor, output } = piece;
      const observation = tested[i]?.observation;
      const level = levelOf(before, output);
      const isRight =
        observation && gauge.outputs(observation)[output] - level > BORNE_OUT * (value - level);
      const move = distance(v, anchor.observation.scenario.v);
      if (isRight) anchor.reach = Math.min(FULL_REACH, Math.max(anchor.reach, 2 * move));
      else if (move > 0) anchor.reach = Math.min(move, anchor.reach) / 2;
      if (!isRight && anchor.observation.design !== this.centre)
        this.anchors = this.anchors.filter((other) => other !== anchor);
      return observation ? [{ ...anchor, observation }] : [];
    });
    this.reanchor(planned);
  }

  /** Tests the centre in scenarios that the models have not chosen. */
  *audit(isThorough: boolean): Steps<void> {
    const { record, problem, views } = this.context;
    yield* record.cross(
      [this.centre],
      auditScenarios(record.set, this.suspects, problem.random, isThorough),
    );
    if (isThorough) yield* views.test(this.centre);
    this.reanchor([]);
  }

  /** Evaluates what the models about these anchors lack. False if they lack nothing. */
  *probe(anchors: readonly Anchor[], survey: Survey): Steps<boolean> {
    const pairs = this.probesFor(anchors, survey);
    yield* this.context.record.measure(pairs);
    const planned = anchors.flatMap((anchor) => {
      const observation = this.centre.successIn(anchor.observation.scenario);
      return observation ? [{ ...anchor, observation }] : [];
    });
    this.reanchor(planned);
    return pairs.length > 0;
  }

  /** An anchor from an earlier design first needs its own scenario at the centre. */
  probesFor(anchors: readonly Anchor[], survey: Survey): Pair[] {
    const { context, centre } = this;
    const views = [
      ...new Set(Array.from({ length: context.gauge.count }, (_, k) => context.views.of(k))),
    ];
    return [...new Set(anchors)].flatMap(({ observation }, index): Pair[] => {
      const { design, scenario } = observation;
      if (design !== centre)
        return centre.outcomes.has(scenario) ? [] : [{ design: centre, scenario }];
      return views
        .filter((view) => index === 0 || view !== context.views.design)
        .flatMap((view) => missingProbes(context, observation, view, survey));
    });
  }

  private reanchor(planned: readonly Anchor[]): void {
    const { gauge, record } = this.context;
    this.anchors = chooseAnchors(this.centre, planned, this.anchors, gauge, record.set);
  }
}

// Which of the models' predictions are worth an evaluation.
import { distance } from '../../../numerics/vector.js';
import type { ScenarioSet } from '../../constrained/scenarios/set.js';
import { SEPARATION } from './anchors.js';
import { type Gauge, levelOf, type Standing } from './gauge.js';
import type { Cut } from './piece.js';
import type { Forecast } from './planner.js';

/** The share of a predicted change by which the prediction may be wrong. */
const MODEL_ERROR = 0.2;

/** A cut with the value that it predicts. */
export interface Prediction {
  readonly cut: Cut;
  readonly value: number;
}

/** The predictions worth testing at a step: those that held it back, and constraints near to it. */
export function bindingPredictions(
  forecast: Forecast,
  gauge: Gauge,
  set: ScenarioSet,
): Prediction[] {
  const bound = new Set([...forecast.weights.keys()].map(({ piece }) => piece));
  const chosen: Prediction[] = [];
  for (const prediction of forecast.predictions) {
    const { cut, value } = prediction;
    const { piece } = cut;
    const rivals = chosen.filter((other) => other.cut.piece.output === piece.output);
    const isNear =
      levelOf(forecast, piece.output) - value <= MODEL_ERROR * Math.abs(value - piece.base);
    const isWanted =
      forecast.weights.has(cut) ||
      (bound.has(piece) && rivals.every((other) => other.cut.piece !== piece)) ||
      (rivals.length === 0 && isNear);
    const separation = set.members ? 0 : SEPARATION;
    if (isWanted && rivals.every((other) => distance(other.cut.v, cut.v) > separation))
      chosen.push(prediction);
  }
  // An output that no scenario changes is seen in whichever are evaluated.
  const uncertain = chosen.filter(({ cut }) => gauge.isUncertain(cut.piece.output));
  return uncertain.length > 0 ? uncertain : chosen.slice(0, 1);
}

/** For each output, the scenario predicted to be worst, if it is worse than any seen. */
export function suspicions({ predictions }: Forecast, seen: Standing): Prediction[] {
  const outputs = new Set<number>();
  return predictions.filter(({ cut: { piece }, value }) => {
    const isNew = value > levelOf(seen, piece.output) && !outputs.has(piece.output);
    outputs.add(piece.output);
    return isNew;
  });
}

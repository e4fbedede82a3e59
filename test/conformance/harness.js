// Drives any method through a problem, checking the promises that hold on every run.
import * as assert from 'uvu/assert';
import { withMethods } from '../../src/engine/library.ts';
import { registry } from '../../src/methods/registry.ts';
import { compass, wander } from '../support/methods.js';

const all = [...registry, compass, wander];
export const library = withMethods(...all);

/** METHOD=a,b limits a run of the suite to those methods. */
export const subjects = all.filter(
  ({ name }) => process.env.METHOD?.split(',').includes(name) ?? true,
);

// The start and the minimum lie on the unit simplex, so that every method can take them.
export const START = [0.1, 0.2, 0.7];
export const MINIMUM = [0.5, 0.3, 0.2];
export const bowl = (x) =>
  x.reduce((sum, value, i) => sum + (i + 1) * (value - MINIMUM[i]) ** 2, 0);

/** The options, with whatever the method cannot do without. */
export function optionsFor(method, options = {}, cheapModel = bowl) {
  const needs = (feature) => method.requires?.includes(feature);
  return {
    method: method.name,
    maxEvaluations: 30,
    ...(!options.parameters && { x0: START }),
    ...(needs('bounds') && !options.parameters && { lower: -0.5, upper: 1.5 }),
    ...(needs('lowFidelity') && { lowFidelity: (x) => 0.9 * cheapModel(x) }),
    ...(needs('uncertainty') && { uncertainty: { radius: 0.01, dimension: 1 } }),
    ...options,
  };
}

export const keyOf = ({ x, u, fidelity }) => JSON.stringify([x, u, fidelity]);
const entry = (bound, i, missing) => (typeof bound === 'number' ? bound : (bound?.[i] ?? missing));

function checkPoint(x, { lower, upper, integer = [] }) {
  x.forEach((value, i) => {
    assert.ok(Number.isFinite(value), `x[${i}] is ${value}`);
    const isInside = value >= entry(lower, i, -Infinity) && value <= entry(upper, i, Infinity);
    assert.ok(isInside, `x[${i}] = ${value} is out of bounds`);
    if (integer.includes(i)) assert.ok(Number.isInteger(value), `x[${i}] = ${value} is not whole`);
  });
}

/** Whether the result may be the method's own estimate, rather than the best point told. */
export const mayRecommend = (method, options) =>
  Boolean(options.noisy || options.uncertainty || options.lowFidelity) ||
  method.name.includes('smoothing');

function checkResult(method, options, { result, history }) {
  assert.is(result.evaluations, history.length);
  assert.is(result.failures, history.filter(({ failed }) => failed !== undefined).length);
  assert.ok(result.message.length > 0);
  if (result.x) checkPoint(result.x, options);
  const feasible = history.filter((evaluation) => evaluation.feasible);
  if (mayRecommend(method, options) || options.history || feasible.length === 0) return;
  const values = feasible.map(({ value }) => value);
  assert.is(result.value, options.maximize ? Math.max(...values) : Math.min(...values));
  assert.equal(result.x, feasible.find(({ value }) => value === result.value).x);
}

/**
 * Runs to the end, or until `until(result)`. With `width` above 1, that many trials are kept out
 * and told in a scrambled order.
 */
export function drive(method, objective, overrides = {}, { width = 1, until, cheapModel } = {}) {
  const options = optionsFor(method, overrides, cheapModel);
  const optimizer = library.createOptimizer(options);
  const asked = [];
  const out = [];
  while (!optimizer.done && !until?.(optimizer.result)) {
    for (const trial of optimizer.askMany(width - out.length)) {
      checkPoint(trial.x, options);
      asked.push(structuredClone(trial));
      out.push(trial);
    }
    assert.ok(out.length > 0, 'ask gave nothing, with nothing pending');
    const [trial] = out.splice((asked.length * 7) % out.length, 1);
    optimizer.tell(trial, objective(trial.x, trial));
  }
  assert.ok(asked.length <= options.maxEvaluations, 'the budget was exceeded');
  if (!options.noisy)
    assert.is(new Set(asked.map(keyOf)).size, asked.length, 'a point was repeated');
  checkResult(method, options, optimizer);
  return { optimizer, asked, result: optimizer.result };
}

/** The run must bring `bowl` below `share` of its value at the start, within 400 evaluations. */
export function assertProgress(method, objective, overrides = {}, settings = {}) {
  const { share = 0.2, measure = bowl } = settings;
  const goal = share * measure(overrides.x0 ?? START);
  const until = ({ x, feasible }) => feasible && measure(x) <= goal;
  const run = drive(
    method,
    objective,
    { maxEvaluations: 400, ...overrides },
    { ...settings, until },
  );
  assert.ok(until(run.result), `too little progress: ${JSON.stringify(run.result)}`);
  return run;
}

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { withMethods } from '../../src/engine/library.ts';
import { assertRefuses } from '../support/assertions.js';
import { createOptimizer, finish, minimize, sphere } from '../support/library.js';
import { scripted } from '../support/methods.js';

const x0 = [0, 0];
const point = (...values) => Float64Array.from(values);
const CONVERGED = { status: 'converged', message: 'Done.' };
const script = (search, options = {}, rest = {}) =>
  withMethods(scripted(search, rest)).createOptimizer({ x0, ...options });

function toldInTurn(outcomes, options) {
  const optimizer = createOptimizer({ x0, ...options });
  for (const outcome of outcomes) optimizer.tell(optimizer.ask(), outcome);
  return optimizer;
}

test('the result can be read before anything is told', () => {
  const { x, value, feasible, evaluations, status } = createOptimizer({ x0 }).result;
  assert.equal(
    [x, value, feasible, evaluations, status],
    [undefined, undefined, false, 0, 'running'],
  );
});

test('every kind of outcome is recorded', () => {
  const { history } = toldInTurn([
    { residuals: Float32Array.of(3, 4) },
    NaN,
    { failed: 'mesh' },
    { value: 1, residuals: [1, -Infinity] },
    { value: 2, residuals: [0, 0] },
  ]);
  assert.equal(
    history.map(({ value }) => value),
    [25, undefined, undefined, undefined, 2],
  );
  assert.equal(
    history.map(({ failed }) => failed),
    [undefined, 'value is NaN', 'mesh', 'residuals[1] is -Infinity', undefined],
  );
});

test('a bad outcome names its fault and leaves the trial pending', () => {
  const optimizer = toldInTurn([{ value: 1, inequalities: [0] }]);
  const trial = optimizer.ask();
  for (const [outcome, pattern] of [
    [1, /has 0 inequalities, but earlier ones had 1/],
    [{ value: 1, inequalites: [0] }, /Did you mean "inequalities"/],
    [{ inequalities: [0] }, /neither a value nor residuals/],
    [{ value: '1', inequalities: [0] }, /"1" as value/],
    [{ value: 1, inequalities: [null] }, /null as inequalities\[0\]/],
    [{ value: 1, inequalities: [0], errorBound: -1 }, /errorBound -1/],
    [[1, 2], /give \{ residuals/],
    [Promise.resolve(1), /minimizeAsync/],
    [undefined, /is undefined/],
  ]) {
    assertRefuses(() => optimizer.tell(trial, outcome), 'invalid-outcome', pattern);
  }
  assertRefuses(() => optimizer.tell(undefined, 1), 'unknown-trial', /Pending: 1\./);
  assert.equal(optimizer.pending, [trial]);
});

test('the best point is feasible first, then least in violation', () => {
  const at = (value, breach) => ({ value, equalities: [breach] });
  assert.is(toldInTurn([at(1, 5), at(9, -2), at(0, 3)]).result.value, 9);
  assert.is(toldInTurn([at(1, 5), at(9, 0), at(8, 1e-7), at(0, 1e-5)]).result.value, 8);
  assert.is(toldInTurn([at(9, 0), at(0, 1e-5)], { constraintTolerance: 1e-4 }).result.value, 0);
});

test('pending trials count against the budget, and the run ends when they are told', () => {
  const optimizer = toldInTurn([1], { maxEvaluations: 3 });
  const trials = optimizer.askMany(10);
  assert.equal([trials.length, optimizer.done], [2, false]);
  for (const trial of trials.reverse()) optimizer.tell(trial.id, 2);
  assert.is(optimizer.result.status, 'budget');
});

test('a trial still pending at the target can be told, and counts', () => {
  const optimizer = toldInTurn([1], { target: 5, maximize: true });
  const [first, second] = optimizer.askMany(2);
  optimizer.tell(first, 5);
  assert.equal([optimizer.done, optimizer.ask()], [true, undefined]);
  optimizer.tell(second, 7);
  assert.equal([optimizer.result.status, optimizer.result.value], ['target', 7]);
});

test('an infeasible point does not meet the target', () => {
  assert.not(toldInTurn([{ value: 0, inequalities: [1] }], { target: 5 }).done);
});

test('the time limit ends a run, but never between done and ask', () => {
  const { now } = Date;
  let clock = 0;
  Date.now = () => (clock += 400);
  try {
    const optimizer = createOptimizer({ x0, maxSeconds: 3 });
    while (!optimizer.done) optimizer.tell(optimizer.ask(), 1);
    assert.is(optimizer.result.status, 'time');
  } finally {
    Date.now = now;
  }
});

test('a batch is absorbed in its own order, whatever the order of the tells', () => {
  let seen;
  const optimizer = script(function* () {
    seen = yield [point(0, 0), point(1, 0), point(0, 0), point(2, 0), point(NaN, 0)];
    return CONVERGED;
  });
  const trials = optimizer.askMany(9);
  assert.is(trials.length, 3);
  for (const trial of trials.reverse()) optimizer.tell(trial, trial.x[0]);
  assert.is(optimizer.result.status, 'converged');
  assert.equal(
    seen.map(({ value }) => value),
    [0, 1, 0, 2, Infinity],
  );
});

test('the start comes first even if the method would begin elsewhere', () => {
  const optimizer = script(function* () {
    yield [point(4, 4)];
    return CONVERGED;
  });
  assert.equal(
    finish(optimizer).history.map(({ x }) => x),
    [x0, [4, 4]],
  );
});

test('a method that only repeats itself is stopped, unless the problem is noisy', () => {
  function* repeat() {
    for (;;) yield [{ x: point(0, 0), fresh: true }];
  }
  const exact = finish(script(repeat)).result;
  assert.equal([exact.status, exact.evaluations], ['stalled', 1]);
  assert.is(finish(script(repeat, { noisy: true, maxEvaluations: 5 })).result.evaluations, 5);
});

test('fidelities and scenarios are distinct trials, and a rough value is never the result', () => {
  const x = point(0, 0);
  const optimizer = script(function* () {
    yield [
      { x, fidelity: 'noisy' },
      { x, fidelity: 'exact' },
      x,
      { x, scenario: point(1) },
      { x, scenario: point(1) },
    ];
    return CONVERGED;
  });
  optimizer.askMany(9).forEach((trial) => optimizer.tell(trial, trial.id));
  assert.equal(
    optimizer.history.map(({ fidelity, u }) => fidelity ?? u),
    ['noisy', 'exact', [1]],
  );
  assert.is(optimizer.result.value, 1);
});

test('a frame changes what the method sees, and nothing that the user sees', () => {
  let seen;
  function* corners(problem) {
    seen = problem;
    yield [problem.start, point(0, 1), point(-5, 0.5)];
    return CONVERGED;
  }
  const frame = ({ lower, upper }) => ({
    origin: lower,
    unit: upper.map((high, i) => high - lower[i]),
  });
  const options = { x0: [0.3, 7, 3], lower: [0.1, 7, 2], upper: [0.7, 7, 6], initialStep: 1 };
  const { history } = finish(script(corners, options, { frame }));
  assert.equal(
    history.map(({ x }) => x),
    [
      [0.3, 7, 3],
      [0.1, 7, 6],
      [0.1, 7, 4],
    ],
  );
  assert.equal([[...seen.lower], [...seen.upper], seen.initialStep[1]], [[0, 0], [1, 1], 0.25]);
});

test('a method that throws loses no evaluation', () => {
  const optimizer = script(function* (problem) {
    yield [problem.start];
    throw new Error('fault');
  });
  optimizer.tell(optimizer.ask(), 3);
  assert.throws(() => optimizer.ask(), /fault/);
  assert.equal([optimizer.result.status, optimizer.result.value], ['failed', 3]);
  assert.match(optimizer.save(), '"outcome":3');
});

test('a run that converges without a feasible point is infeasible', () => {
  const result = minimize((x) => ({ value: 0, inequalities: [1 + sphere(x)] }), { x0 });
  assert.is(result.status, 'infeasible');
  assert.match(result.message, /least violation is 1.00/);
});

test('refuses a count for ask, and a point in place of a trial', () => {
  const optimizer = createOptimizer({ x0 });
  assertRefuses(() => optimizer.ask(4), 'invalid-argument', /askMany\(4\)/);
  const { x } = optimizer.ask();
  assertRefuses(() => optimizer.tell(x, 1), 'unknown-trial', /what ask\(\) returned/);
  assert.is(optimizer.pending.length, 1);
});

test.run();

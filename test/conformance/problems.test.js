// Every method, on hostile problems. The harness checks promises 1, 2, 3 and 5 on each run.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../src/kernels/random.ts';
import { assertProgress, bowl, drive, START, subjects } from './harness.js';

for (const method of subjects) {
  const check = (name, body) => test(`${method.name}: ${name}`, body);
  const supports = (feature) => method.supports.includes(feature);

  check('asks the start first, and stays within tiny budgets', () => {
    for (const maxEvaluations of [1, 2, 5]) {
      const { asked, result } = drive(method, bowl, { maxEvaluations });
      assert.equal(asked[0].x, START);
      assert.is(result.status, 'budget');
    }
  });

  check('minimises and maximises', () => {
    assertProgress(method, bowl);
    const negated = (x) => -bowl(x);
    assertProgress(method, negated, { maximize: true }, { cheapModel: negated });
  });

  check('handles tiny and huge values', () => {
    for (const size of [1e-18, 1e25]) {
      const scaled = (x) => size * bowl(x);
      assertProgress(method, scaled, {}, { cheapModel: scaled });
    }
  });

  check('survives flat, vast and wildly mixed values', () => {
    drive(method, () => 0);
    drive(method, () => 1e300);
    drive(method, (x) => 1e300 * bowl(x));
    drive(method, (x) => 1e-300 * bowl(x));
    drive(method, (x) => (x[0] > 0.15 ? 1e300 : x[1] > 0.25 ? -1e300 : bowl(x)));
  });

  check('steers away from a failing region', () => {
    assertProgress(method, (x) => (x[0] > 0.65 || x[1] < 0.1 || x[2] > 0.75 ? NaN : bowl(x)));
  });

  check('survives scattered failures', () => {
    const random = new Random(3);
    assertProgress(method, (x, { id }) =>
      id > 0 && random.uniform() < 0.15 ? { failed: 'crash' } : bowl(x),
    );
  });

  check('recovers from a failing start', () => {
    const { result } = assertProgress(method, (x) =>
      Math.abs(x[2] - START[2]) < 0.12 ? Infinity : bowl(x),
    );
    assert.ok(result.failures > 0);
  });

  check('says so when every evaluation fails', () => {
    const { result } = drive(method, () => NaN);
    assert.equal([result.status, result.x, result.value], ['failed', undefined, undefined]);
  });

  check('takes outcomes late and out of order', () => {
    assertProgress(method, bowl, { parallel: 4 }, { width: 4 });
  });

  check('takes one variable', () => {
    if (supports('bounds')) assertProgress(method, bowl, { x0: [1] });
    else drive(method, bowl, { x0: [1] });
  });

  check('takes residuals and noise', () => {
    drive(method, (x) => ({ residuals: x.map((value) => value - 0.3) }));
    const random = new Random(5);
    drive(method, (x) => ({ value: bowl(x) + 1e-3 * random.uniform(-1, 1), errorBound: 1e-3 }), {
      noisy: true,
    });
  });

  if (supports('bounds')) {
    check('starts on a bound and in a corner', () => {
      for (const x0 of [
        [0, 0.2, 0.7],
        [1, 0, 1],
      ]) {
        const { asked } = assertProgress(method, bowl, { x0, lower: 0, upper: 1 });
        assert.equal(asked[0].x, x0);
      }
    });

    check('keeps to bounds that rounding would cross', () => {
      const slope = (x) => x[0] + x[1] - x[2];
      const { asked } = drive(method, slope, {
        x0: [0.1, 0.3, 0.1],
        lower: 1e-4,
        upper: 0.1 + 0.2 + 0.4,
      });
      assert.equal(asked[0].x, [0.1, 0.3, 0.1]);
    });

    check('works in boxes of any width', () => {
      for (const width of [1e-307, 1e-5, 1e300]) {
        const measure = (x) => bowl(x.map((value) => value / width));
        const box = { x0: START.map((value) => value * width), lower: 0, upper: width };
        assertProgress(method, measure, box, { measure, cheapModel: measure, share: 0.5 });
      }
      drive(method, bowl, {
        x0: [1, 1, 1],
        lower: 1,
        upper: [1 + 2 ** -51, 1.001, 2],
        initialStep: 10,
      });
    });

    check('takes fixed variables, even all of them', () => {
      assertProgress(method, bowl, { lower: [0, 0.2, 0], upper: [1, 0.2, 1] });
      const { result } = drive(method, bowl, { lower: START, upper: START });
      assert.equal([result.status, result.evaluations, result.x], ['converged', 1, START]);
    });

    check('starts from bounds alone', () => {
      const { result } = drive(method, bowl, { x0: undefined, lower: [0, 0, 0], upper: 1 });
      assert.ok(result.value < Infinity);
    });
  }

  if (supports('bounds') && !method.requires?.includes('bounds')) {
    check('takes half-infinite bounds', () => {
      assertProgress(method, bowl, {
        lower: [0, -Infinity, 0.1],
        upper: [Infinity, 0.3, Infinity],
      });
    });

    check('returns on a function with no minimum', () => {
      drive(method, (x) => -Math.exp(50 * x[0]) - x[1], { maxEvaluations: 60 });
    });
  }

  if (supports('integer')) {
    check('asks whole numbers, and stops when they run out', () => {
      drive(method, bowl, { x0: [2, 0.5, -1], lower: -3, upper: 3, integer: [0, 2] });
      const { result } = drive(method, bowl, { x0: [1, 1], lower: 0, upper: 2, integer: [0, 1] });
      assert.is.not(result.status, 'budget');
    });
  }

  if (supports('linear')) {
    check('never asks outside linear constraints', () => {
      const linear = {
        matrix: [
          [1, 0, -1],
          [1, 1, 1],
        ],
        upper: [0.25, 1.05],
      };
      const { optimizer } = assertProgress(method, bowl, { linear });
      assert.ok(optimizer.history.every(({ violation }) => violation < 1e-9));
    });
  }

  for (const kind of ['inequalities', 'equalities'].filter(supports)) {
    check(`prefers points that meet its ${kind}, and survives their failure`, () => {
      drive(method, (x) => ({ value: bowl(x), [kind]: [x[0] > 0.6 ? NaN : x[0] - 0.1] }));
      const { result } = drive(method, (x) => ({ value: bowl(x), [kind]: [1 + x[0] ** 2] }));
      assert.is(result.feasible, false);
    });
  }
}

test.run();

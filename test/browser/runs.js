// Runs in both Node and Chromium. It uses only + − × ÷, which give the same bits everywhere.

function valley([a, b, c]) {
  const [across, along, depth] = [b - a * a, 0.5 - a, c - 0.2];
  return 10 * across * across + along * along + (depth * depth) / (1 + b * b);
}

/** What each kind of problem tells. */
const OUTCOMES = {
  plain: ({ x, u = [0] }) => valley(x) + u[0] * x[0],
  failing: (trial) => (trial.id % 7 === 3 ? NaN : OUTCOMES.plain(trial)),
  noisy: (trial) => OUTCOMES.plain(trial) + ((trial.id * 7919) % 101) / 5000,
  fitting: ({ x: [a, b, c] }) => ({ residuals: [b - a * a, 0.5 - a, c * b - 0.2] }),
  balanced: (trial) => ({ value: OUTCOMES.plain(trial), equalities: [trial.x[0] - trial.x[2]] }),
  constrained: (trial) => ({
    value: OUTCOMES.plain(trial),
    inequalities: [trial.x[0] * trial.x[1] - 0.05],
  }),
};

/** A function cannot be sent to a page, so `cheap` stands for the option lowFidelity. */
const functionsOf = ({ cheap }) => (cheap ? { lowFidelity: (x) => 0.9 * valley(x) } : {});

/** Keeps `parallel` trials out, and tells the oldest, until `stopAt` are told or the run ends. */
function advance(optimizer, { kind, options }, stopAt = Infinity) {
  for (let told = optimizer.history.length; told < stopAt && !optimizer.done; told++) {
    optimizer.askMany((options.parallel ?? 1) - optimizer.pending.length);
    const [trial] = optimizer.pending;
    optimizer.tell(trial, OUTCOMES[kind](trial));
  }
  return optimizer.save();
}

/** The journal part of the way through a run and at its end, and the result. */
export function run(library, problem) {
  const optimizer = library.createOptimizer({ ...problem.options, ...functionsOf(problem) });
  const partial = advance(optimizer, problem, problem.options.maxEvaluations / 3);
  const whole = advance(optimizer, problem);
  return { partial, whole, result: JSON.stringify([optimizer.result, optimizer.history]) };
}

/** The journal at the end of a run that is continued from `partial`. */
export function resume(library, problem, partial) {
  return advance(library.restoreOptimizer(partial, functionsOf(problem)), problem);
}

/** What the library offers besides runs, with every key that a user would see. */
export function tour(library) {
  const points = Array.from({ length: 14 }, (_, i) => [i / 7, ((i * i) % 11) / 9, (i % 4) / 3]);
  const at = (key, member) => (typeof member === 'function' ? member([0.3, 0.4, 0.5]) : member);
  const fits = ['fitRbf', 'fitKriging', 'fitSvr'].map((name) =>
    library[name](points, points.map(valley)),
  );
  const refusals = [
    { x0: [0], maxEvaluation: 5 },
    { x0: [0], parallel: 0 },
  ].map((options) => {
    try {
      return library.createOptimizer(options);
    } catch (error) {
      return { ...error, message: error.message };
    }
  });
  return JSON.stringify([Object.keys(library).sort(), library.methods, fits, refusals], at);
}

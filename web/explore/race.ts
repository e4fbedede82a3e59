// Runs each chosen method on a landscape, and judges it by the true, noise-free values.
import { messageOf } from '../../src/errors.js';
import {
  createOptimizer,
  type MethodInfo,
  type MethodName,
  methods,
  minimize,
  minimizeAsync,
  type Options,
  type Result,
} from '../../src/index.js';
import { Random } from '../../src/kernels/random.js';
import { type Point, pointIn } from './box.js';
import {
  type Landscape,
  type LandscapeText,
  outcomeAt,
  readLandscape,
  violationAt,
} from './landscape.js';

const SECONDS_PER_METHOD = 10;
const GRID_LINES = 41;
const POLISH_EVALUATIONS = 80;
const CONSTRAINT_TOLERANCE = 1e-6;
/** A method has arrived within this share of the landscape's relief, or of its noise. */
const ARRIVAL = { relief: 1e-5, noise: 0.25 };

export interface RaceRequest {
  readonly landscape: LandscapeText;
  readonly start: Point;
  readonly methods: readonly string[];
  readonly budget: number;
  readonly isGlobal: boolean;
}

/** One evaluation, and the method's answer after it. */
export interface Step {
  readonly trial: Point;
  readonly failed: boolean;
  readonly best: Point | undefined;
  /** The true value at `best`; NaN until that is feasible. */
  readonly value: number;
}

export interface Racer extends Pick<Result, 'method' | 'status' | 'message'> {
  readonly steps: readonly Step[];
}

export interface Race {
  readonly racers: readonly Racer[];
  /** Why each method that cannot take this problem cannot. */
  readonly refusals: ReadonlyMap<string, string>;
  /** The lowest feasible value known, and how near to it counts as arriving. */
  readonly lowest: number;
  readonly tolerance: number;
}

export async function race(request: RaceRequest, signal: AbortSignal): Promise<Race> {
  const landscape = readLandscape(request.landscape);
  const { bottom, relief } = scout(landscape);
  const refusals = new Map<string, string>();
  const racers: Racer[] = [];
  for (const method of methods) {
    const options = optionsFor(method, landscape, request);
    const refusal = refusalOf(options, landscape);
    if (refusal) refusals.set(method.name, refusal);
    else if (request.methods.includes(method.name))
      racers.push(await runMethod(options, landscape, signal));
  }
  const reached = racers.flatMap(({ steps }) => steps.map(({ value }) => value));
  return {
    racers,
    refusals,
    lowest: Math.min(...[bottom, ...reached].filter(Number.isFinite)),
    tolerance: Math.max(ARRIVAL.relief * relief, ARRIVAL.noise * landscape.noise),
  };
}

function optionsFor(method: MethodInfo, landscape: Landscape, request: RaceRequest): Options {
  const search = request.isGlobal ? 'global' : 'local';
  return {
    method: method.name as MethodName,
    x0: request.start,
    lower: landscape.lower,
    upper: landscape.upper,
    search: method.supports.includes(search) ? search : undefined,
    noisy: landscape.noise > 0,
    constraintTolerance: CONSTRAINT_TOLERANCE,
    maxEvaluations: request.budget,
    maxSeconds: SECONDS_PER_METHOD,
  };
}

/** A method refuses bounds when it is created, and constraints when it is first told of them. */
function refusalOf(options: Options, { inequalities, equalities }: Landscape): string | undefined {
  const outcome = {
    value: 0,
    inequalities: inequalities.map(() => 0),
    equalities: equalities.map(() => 0),
  };
  try {
    const optimizer = createOptimizer(options);
    optimizer.tell(optimizer.ask() ?? 0, outcome);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

async function runMethod(
  options: Options,
  landscape: Landscape,
  signal: AbortSignal,
): Promise<Racer> {
  const random = new Random(1);
  const steps: Step[] = [];
  let trial: Point = [0, 0];
  const onProgress = ({ x }: Result): void => {
    const best = x && ([x[0], x[1]] as const);
    const isFeasible = best && violationAt(landscape, best) <= CONSTRAINT_TOLERANCE;
    const value = isFeasible ? landscape.height(best) : NaN;
    steps.push({ trial, failed: violationAt(landscape, trial) === Infinity, best, value });
  };
  const { method, status, message } = await minimizeAsync(
    ([x, y]) => outcomeAt(landscape, (trial = [x, y]), landscape.noise * random.normal()),
    { ...options, signal, onProgress },
  );
  return { method, status, message, steps };
}

/** The best point of a grid, polished, and how far the grid's median value lies above its least. */
function scout(landscape: Landscape): { bottom: number; relief: number } {
  const share = (line: number): number => line / (GRID_LINES - 1);
  const grid = Array.from({ length: GRID_LINES * GRID_LINES }, (_, i) => {
    const point = pointIn(landscape, share(i % GRID_LINES), share(Math.floor(i / GRID_LINES)));
    return { point, height: landscape.height(point), violation: violationAt(landscape, point) };
  }).filter(({ violation }) => violation < Infinity);
  if (grid.length === 0) return { bottom: NaN, relief: 1 };
  const heights = Float64Array.from(grid, ({ height }) => height).sort();
  const [{ point }] = grid.sort((a, b) => a.violation - b.violation || a.height - b.height);
  const { lower, upper } = landscape;
  const { value = NaN, feasible } = minimize((x) => outcomeAt(landscape, x), {
    x0: point,
    lower,
    upper,
    initialStep: upper.map((end, i) => share(end - lower[i])),
    maxEvaluations: POLISH_EVALUATIONS,
  });
  return { bottom: feasible ? value : NaN, relief: heights[heights.length >> 1] - heights[0] || 1 };
}

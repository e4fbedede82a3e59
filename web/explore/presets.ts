import type { Point } from './box.js';
import type { LandscapeText } from './landscape.js';

/** The named controls of the Explore form. */
export type ExploreForm = LandscapeText & Readonly<Record<'global' | 'budget', string>>;

export interface Preset {
  readonly name: string;
  readonly about: string;
  readonly form: ExploreForm;
  readonly start: Point;
  readonly methods: readonly string[];
}

function form(
  formula: string,
  bounds: readonly number[],
  rest: Partial<ExploreForm> = {},
): ExploreForm {
  const [xMin, xMax, yMin, yMax] = bounds.map(String);
  const plain = { constraint: '', failing: '', noise: '', global: '', budget: '200' };
  return { formula, xMin, xMax, yMin, yMax, ...plain, ...rest };
}

const LOCAL = ['auto', 'bobyqa', 'nelder-mead'];
const HIMMELBLAU = '(x^2 + y - 11)^2 + (x + y^2 - 7)^2';

export const PRESETS: readonly Preset[] = [
  {
    name: 'A curved valley',
    about: "Rosenbrock's function. The valley is easy to find, and hard to follow.",
    form: form('100*(y - x^2)^2 + (1 - x)^2', [-2, 2, -1, 3]),
    start: [-1.2, 1],
    methods: LOCAL,
  },
  {
    name: 'A winding river',
    about: 'The floor of the valley meanders, and falls only gently.',
    form: form('4*(y - 1.3*sin(x))^2 + (x - 4)^2/8', [-5, 5, -4, 4]),
    start: [-4.2, 3],
    methods: LOCAL,
  },
  {
    name: 'Four basins',
    about: "Himmelblau's function has four equal minima. The start decides which is found.",
    form: form(HIMMELBLAU, [-5, 5, -5, 5]),
    start: [-0.8, -1.2],
    methods: LOCAL,
  },
  {
    name: 'Many minima',
    about: 'A local method stops in the nearest hollow. A global search looks further.',
    form: form('((x - 2)^2 + (y - 1)^2)/8 - cos(2*x - 4) - cos(2*y - 2)', [-5, 5, -5, 5], {
      global: 'on',
    }),
    start: [-3.6, -3],
    methods: ['auto', 'pswarm', 'nelder-mead'],
  },
  {
    name: 'A constraint',
    about: 'The lowest point is out of reach. Methods learn the limit only by evaluating.',
    form: form('(x - 2)^2 + 2*(y - 1.5)^2 + x*y', [-3, 3, -3, 3], {
      constraint: '(x + 0.5)^2 + 2*(y + 0.5)^2 <= 3',
    }),
    start: [-1.6, -1.1],
    methods: ['auto', 'trust-funnel', 'log-barrier'],
  },
  {
    name: 'Noise',
    about: 'Each value is off by a random amount, so the luckiest trial is seldom the best.',
    form: form('(x - 1)^2 + 3*(y - x/2)^2', [-4, 4, -4, 4], { noise: '0.5' }),
    start: [-3, 2.5],
    methods: LOCAL,
  },
  {
    name: 'A simulator that crashes',
    about: 'Evaluations in the red region give no value. Methods must find a way round.',
    form: form('hypot(1, x - 1.8, y - 1.6)', [-4, 4, -4, 4], {
      failing: '(x - 0.2)^2 + (y - 0.6)^2 < 3',
    }),
    start: [-3, -2.8],
    methods: LOCAL,
  },
  {
    name: 'A sharp crease',
    about: 'There is no gradient along the floor, where smooth models fit badly.',
    form: form('3*abs(y - x^2/3) + abs(x - 1.5)', [-3, 3, -2, 4]),
    start: [-2.2, 3.2],
    methods: LOCAL,
  },
];

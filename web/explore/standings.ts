// How a race stands after some evaluations: as a chart, and as a table.
import { formatNumber, STATUS_WORDS } from '../../src/report/format.js';
import type { Plot } from '../../src/report/plots/chart.js';
import { element, swatch } from '../../src/report/plots/dom.js';
import type { Layer } from '../../src/report/plots/marks.js';
import { extent } from '../../src/report/plots/scale.js';
import type { Race, Racer } from './race.js';

/** How far below the line of arrival the chart goes, as a ratio. */
const DEPTH = 1e-4;

type ColorOf = (method: string) => string;

export function lengthOf({ racers }: Race): number {
  return Math.max(0, ...racers.map(({ steps }) => steps.length));
}

export function convergencePlot(race: Race, count: number, colorOf: ColorOf): Plot {
  const { racers, lowest, tolerance } = race;
  const gaps = racers.map(({ steps }) =>
    steps.map(({ value }) => Math.max(value - lowest, DEPTH * tolerance)),
  );
  const range = [0, lengthOf(race)] as const;
  const curves = racers.map(({ method }, i): Layer => {
    const y = gaps[i].slice(0, count);
    return {
      mark: 'steps',
      color: colorOf(method),
      x: y.map((_, step) => step + 1),
      y,
      describe: (step) =>
        `${method} after ${step + 1}: ${formatNumber(racers[i].steps[step].value)}`,
    };
  });
  const finish: Layer = { mark: 'dashes', color: 'muted', x: range, y: [tolerance, tolerance] };
  return {
    summary: 'How far each method is above the lowest value, against evaluations',
    x: { label: 'Evaluations', integer: true, range },
    y: {
      label: 'Height above the lowest point known',
      log: true,
      range: extent([...gaps, finish.y], true),
    },
    layers: [finish, ...curves.toReversed()],
  };
}

/** Those that have arrived come first, in order of arrival. */
export function standingRows(race: Race, count: number, colorOf: ColorOf): HTMLElement[] {
  const standings = race.racers.map((racer) => standingOf(racer, race, count));
  standings.sort((a, b) => a.arrival - b.arrival || a.value - b.value);
  return standings.map(({ racer, value, arrival }) => {
    const hasEnded = racer.steps.length <= count;
    const state = hasEnded ? STATUS_WORDS[racer.status] : 'Running';
    return element(
      'tr',
      {},
      element(
        'th',
        { scope: 'row' },
        swatch(colorOf(racer.method)),
        racer.method,
        element('small', { title: hasEnded ? racer.message : '' }, state),
      ),
      element('td', {}, value < Infinity ? formatNumber(value, 4) : '–'),
      element('td', { className: 'arrival' }, arrival < Infinity ? String(arrival) : '–'),
    );
  });
}

/** `arrival` is the evaluation since which the method's answer has stayed within the tolerance. */
function standingOf(
  racer: Racer,
  { lowest, tolerance }: Race,
  count: number,
): { racer: Racer; value: number; arrival: number } {
  const values = racer.steps
    .slice(0, count)
    .map(({ value }) => (Number.isNaN(value) ? Infinity : value));
  const away = values.findLastIndex((value) => !(value - lowest <= tolerance)) + 1;
  return {
    racer,
    value: values.at(-1) ?? Infinity,
    arrival: away < values.length ? away + 1 : Infinity,
  };
}

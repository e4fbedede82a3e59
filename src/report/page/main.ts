// The report's script: adds the plots to the page that html.ts wrote.
import type { RunData } from '../data.js';
import { formatCount } from '../format.js';
import { Chart, type Plot } from '../plots/chart.js';
import { byId, type Child, element } from '../plots/dom.js';
import { RunPlots } from '../plots/run-plots.js';
import type { Timeline } from '../timeline.js';

const PARAMETERS_AT_ONCE = 12;
const SCALE_WORDS = { linear: 'Linear', log: 'Log', gap: 'Distance from best' };

const { data, timeline } = JSON.parse(byId('run').textContent) as {
  data: RunData;
  timeline?: Timeline;
};
const plots = new RunPlots(data);
const redraws: (() => void)[] = [];

function chartOf(plot: () => Plot): HTMLElement {
  const host = element('div');
  const chart = new Chart(host);
  redraws.push(() => chart.show(plot()));
  chart.show(plot());
  return host;
}

function card(id: string, title: string, hint: string, ...content: Child[]): HTMLElement {
  const heading = [element('h2', {}, title), element('p', { className: 'hint' }, hint)];
  return element('section', { id, className: 'card' }, ...heading, ...content);
}

function scaleChooser(): HTMLElement {
  const options = plots.scales.map((scale) => {
    const radio = element('input', {
      type: 'radio',
      name: 'scale',
      checked: scale === plots.scale,
    });
    radio.onchange = () => {
      plots.scale = scale;
      for (const redraw of redraws) redraw();
    };
    return element('label', {}, radio, SCALE_WORDS[scale]);
  });
  const group = { className: 'segments', role: 'radiogroup', ariaLabel: 'Scale of values' };
  return element('div', group, ...options);
}

function progressCard(): HTMLElement {
  const warm = data.warmStart > 0 ? ' The warm start lies at 0 and before.' : '';
  const hint = `Drag to zoom. A triangle is a value beyond the edge.${warm}`;
  const chart = chartOf(() => plots.progress());
  return card('progress', 'Progress', hint, scaleChooser(), chart);
}

function parameterCard(): HTMLElement {
  const { parameters, sampled, values } = data;
  const grid = element('div', { className: 'grid' });
  const more = element('button');
  const addSome = (): void => {
    const next = parameters.slice(grid.children.length).slice(0, PARAMETERS_AT_ONCE);
    grid.append(...next.map((column) => chartOf(() => plots.parameter(column))));
    const left = parameters.length - grid.children.length;
    more.textContent = `Show more (${formatCount(left)} left)`;
    more.hidden = left === 0;
  };
  more.onclick = addSome;
  addSome();
  const sample = ` An even sample of ${formatCount(sampled.length, 'evaluation')} is shown.`;
  const hint = `The large ring is the best evaluation.${sampled.length < values.length ? sample : ''}`;
  return card('parameters', 'Value against each parameter', hint, grid, more);
}

function violationCard(): HTMLElement {
  const broken = data.violations.filter((violation) => (violation ?? 0) > data.tolerance).length;
  const hint = `${formatCount(broken, 'evaluation')} broke a constraint.`;
  const chart = chartOf(() => plots.violation());
  return card('violation', 'Constraint violation', hint, chart);
}

function workerCard(timeline: Timeline): HTMLElement {
  const { lanes, busy } = timeline;
  const hint = `${formatCount(lanes.length, 'worker')}, busy ${Math.round(100 * busy)}% of the time that the study was running.`;
  const chart = chartOf(() => plots.workers(timeline));
  chart.style.setProperty('--height', `${Math.min(480, 50 + 26 * lanes.length)}px`);
  return card('workers', 'Workers', hint, chart);
}

const hasEvaluations = data.values.length > 0;
const cards = [
  hasEvaluations ? progressCard() : card('progress', 'Progress', 'No evaluation has finished yet.'),
  hasEvaluations && data.parameters.length > 0 && parameterCard(),
  data.violations.length > 0 && violationCard(),
  timeline && workerCard(timeline),
];
byId('plots').replaceWith(element('div', { id: 'plots' }, ...cards));

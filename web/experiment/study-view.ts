// Shows an experiment: what to try next, the best so far, and every trial.
import { formatNumber, STATUS_WORDS } from '../../src/report/format.js';
import { Chart } from '../../src/report/plots/chart.js';
import { byId, element } from '../../src/report/plots/dom.js';
import { RunPlots } from '../../src/report/plots/run-plots.js';
import type { Study } from './study.js';

export class StudyView {
  private readonly chart = new Chart(byId('study-progress'));

  show(study: Study): void {
    const { names, next, best, result, history, data } = study;
    byId('next-title').textContent = next
      ? `Trial ${next.id}: try this next`
      : STATUS_WORDS[result.status];
    byId('next').replaceChildren(...figures(names, next?.settings));
    byId('ended').textContent = next ? '' : result.message;
    byId('measure').hidden = !next;
    byId<HTMLButtonElement>('undo').disabled = history.length === 0;
    byId('no-results').hidden = history.length > 0;
    byId('results').hidden = history.length === 0;
    byId('best-title').textContent = titleOf(study);
    byId('best').replaceChildren(...figures(names, best));
    const headings = ['Trial', ...names, 'Measured'].map((name) =>
      element('th', { scope: 'col' }, name),
    );
    byId('history-head').replaceChildren(...headings);
    byId('history').replaceChildren(...history.map(historyRow).reverse());
    const plot = new RunPlots(data).progress();
    // The report counts evaluations from 1, but trials are numbered from 0.
    const layers = plot.layers.map((layer) => ({ ...layer, x: layer.x.map((count) => count - 1) }));
    this.chart.show({ ...plot, layers, x: { ...plot.x, label: 'Trial' } });
  }
}

function titleOf({ result: { value }, noisy }: Study): string {
  if (value === undefined) return 'No trial has succeeded yet';
  return noisy
    ? `Best so far: about ${formatNumber(value, 4)}`
    : `Best so far: ${formatNumber(value, 10)}`;
}

function figures(names: readonly string[], settings: readonly string[] = []): HTMLElement[] {
  return settings.map((setting, i) =>
    element('div', {}, element('dt', {}, names[i]), element('dd', {}, setting)),
  );
}

function historyRow({ id, settings, value }: Study['history'][number]): HTMLElement {
  const measured =
    value === undefined
      ? element('span', { className: 'badge failed' }, 'failed')
      : formatNumber(value, 10);
  return element(
    'tr',
    {},
    ...[String(id), ...settings, measured].map((cell) => element('td', {}, cell)),
  );
}

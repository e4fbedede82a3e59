// The report's text. It is plain HTML, so that it can be read where scripts are blocked.
import type { Journal } from '../engine/journal.js';
import type { Run } from '../engine/run.js';
import type { Result } from '../engine/types.js';
import type { Variable } from '../problem/variables.js';
import type { RunData } from './data.js';
import { formatCount, formatDuration, formatNumber, formatValue, STATUS_WORDS } from './format.js';
import { type Markup, markup } from './markup.js';
import type { Timeline } from './timeline.js';

const LISTED_REASONS = 100;
const LISTED_TRIALS = 8;

export function summarySection(
  title: string,
  result: Result,
  run: Run,
  timeline: Timeline | undefined,
): Markup {
  const { value, violation, feasible, status } = result;
  const { pendingCount } = run.ledger;
  const figure = (label: string, text: string): Markup =>
    markup`<div><dt>${label}</dt><dd>${text}</dd></div>`;
  const goal = run.settings.sign < 0 ? 'Highest value' : 'Lowest value';
  return markup`<header>
<p class="eyebrow">Thalweg run report</p>
<h1>${title}</h1>
<p id="ending"><span class="badge ${status}">${STATUS_WORDS[status]}</span> ${result.message}</p>
</header>
<dl class="figures">${[
    value === undefined
      ? figure(goal, 'none')
      : figure(feasible ? goal : 'Value (not feasible)', formatNumber(value, 8)),
    violation !== undefined && violation > 0 && figure('Violation', formatNumber(violation, 3)),
    figure('Evaluations', formatCount(result.evaluations)),
    figure('Failures', formatCount(result.failures)),
    pendingCount > 0 && figure('Pending', formatCount(pendingCount)),
    timeline && figure('Time running', formatDuration(timeline.activeSeconds)),
    figure('Method', result.method),
  ]}</dl>`;
}

export function answerSection(
  { x, u }: Result,
  variables: readonly Variable[],
): Markup | undefined {
  if (!x) return undefined;
  const rows = variables.map((variable, i) => {
    const { name, choices, lower, upper } = variable;
    const isAtBound = !choices && lower < upper && (x[i] === lower || x[i] === upper);
    return markup`<tr><th scope="row">${name}</th><td class="exact">${String(choices?.[x[i]] ?? x[i])}</td>
<td>${rangeOf(variable)} ${isAtBound && markup`<span class="badge stalled">at its bound</span>`}</td></tr>`;
  });
  return markup`<section class="card" id="answer"><h2>Best point</h2>
${table(['Parameter', 'Value', 'Range'], rows)}
${u && markup`<p class="hint">Its worst scenario is u = [${u.join(', ')}].</p>`}</section>`;
}

function rangeOf({ lower, upper, choices, integer, logarithmic }: Variable): string {
  if (choices) return choices.join(', ');
  if (lower === upper) return 'fixed';
  const [from, to] = [formatValue(lower), formatValue(upper)];
  const below = lower > -Infinity ? `at least ${from}` : 'unbounded';
  const between = lower > -Infinity ? `${from} to ${to}` : `at most ${to}`;
  const notes = [integer && 'whole numbers', logarithmic && 'log scale'];
  return [upper < Infinity ? between : below, ...notes].filter(Boolean).join(', ');
}

export function failureSection(
  { failures, ids }: RunData,
  { records }: Journal,
): Markup | undefined {
  if (failures.length === 0) return undefined;
  const logs = new Map(
    records.flatMap((record) =>
      'tell' in record && record.log ? [[record.tell, record.log]] : [],
    ),
  );
  const rows = failures.slice(0, LISTED_REASONS).map(({ reason, rows: failed }) => {
    const trials = failed
      .slice(0, LISTED_TRIALS)
      .map((row) => (ids[row] < 0 ? 'history' : ids[row]));
    const log = logs.get(ids[failed[0]]);
    return markup`<tr><td class="reason">${reason}${log && markup`<p class="hint">See ${log}</p>`}</td><td>${formatCount(failed.length)}</td>
<td>${trials.join(', ')}${failed.length > LISTED_TRIALS && ', …'}</td></tr>`;
  });
  const unlisted = failures.length - rows.length;
  return markup`<section class="card" id="failures"><h2>Failures</h2>
${table(['Reason', 'Count', 'Trials'], rows)}
${unlisted > 0 && markup`<p class="hint">The journal has ${formatCount(unlisted, 'more reason')}.</p>`}
</section>`;
}

function table(headings: readonly string[], rows: readonly Markup[]): Markup {
  const cells = headings.map((heading) => markup`<th scope="col">${heading}</th>`);
  return markup`<div class="scroll" tabindex="0"><table><thead><tr>${cells}</tr></thead><tbody>${rows}</tbody></table></div>`;
}

// The run report: one HTML file that fetches nothing.
import type { Journal } from '../engine/journal.js';
import type { Run } from '../engine/run.js';
import type { Result } from '../engine/types.js';
import { dataOf } from './data.js';
import { embeddedJson, Markup, markup } from './markup.js';
import { script, scriptHash, style } from './page.bundle.js';
import { answerSection, failureSection, summarySection } from './sections.js';
import { timelineOf } from './timeline.js';

export interface ReportOptions {
  readonly title?: string;
  /** In place of `run.result`, for a run that was loaded without its method. */
  readonly result?: Result;
}

/** `run` was loaded or restored from `journal`, which alone holds the trials' times. */
export function renderReport(journal: Journal, run: Run, options: ReportOptions = {}): string {
  const { title = 'Optimization run', result = run.result } = options;
  const data = dataOf(run);
  const timeline = timelineOf(journal);
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src '${scriptHash}'`;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>${title} · Thalweg</title>
<style>${new Markup(style)}</style>
</head>
<body>
<main>
${summarySection(title, result, run, timeline)}
${answerSection(result, run.settings.variables)}
<div id="plots"><p class="hint">The plots need JavaScript. Save this file and open it in a browser.</p></div>
${failureSection(data, journal)}
</main>
<script type="application/json" id="run">${embeddedJson({ data, timeline })}</script>
<script>${new Markup(script)}</script>
</body>
</html>
`.source;
}

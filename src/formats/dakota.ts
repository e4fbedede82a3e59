// The parameters and results files of a Dakota analysis driver.
import type { Trial } from '../engine/types.js';
import { MAX_OUTPUTS } from '../problem/outcome.js';
import type { Choice } from '../problem/types.js';
import type { Variable } from '../problem/variables.js';
import { isRecord } from '../validation/messages.js';
import { readOptions } from '../validation/option-reader.js';
import { mustBe } from '../validation/values.js';
import { parseLooseJson } from './json.js';
import { MAX_LINE_LENGTH } from './lines.js';
import { parseNumber } from './number.js';
import type { OutputReader } from './output-readers.js';
import { failure, type OutputRole, type Outputs, type Reading, readingFrom } from './outputs.js';
import { counted, oneLine } from './words.js';

export interface DakotaOptions {
  readonly format?: 'standard' | 'aprepro' | 'json';
  /** Default: params.in and results.out. */
  readonly parametersFile?: string;
  readonly resultsFile?: string;
  readonly analysisComponents?: readonly string[];
  /** Whether results are matched by label, rather than by order. */
  readonly labeled?: boolean;
  /** How many of each the driver returns, where `outputs` does not name them. */
  readonly residuals?: number;
  readonly inequalities?: number;
  readonly equalities?: number;
}

export function readDakotaOptions(source: unknown, name: string): DakotaOptions | undefined {
  if (typeof source === 'boolean') return source ? {} : undefined;
  const count = { min: 0, max: MAX_OUTPUTS };
  return readOptions(source, name, (read) => ({
    format: read.choice('format', ['standard', 'aprepro', 'json']),
    parametersFile: read.text('parametersFile'),
    resultsFile: read.text('resultsFile'),
    analysisComponents: read.custom('analysisComponents', (list, key) => {
      if (!Array.isArray(list)) throw mustBe(key, 'a list of text', list);
      return list.map(String);
    }),
    labeled: read.flag('labeled'),
    residuals: read.integer('residuals', count),
    inequalities: read.integer('inequalities', count),
    equalities: read.integer('equalities', count),
  }));
}

/** The responses under Dakota's default labels, which some drivers look for. */
export function defaultResponses(options: DakotaOptions): Outputs {
  const numbered = (stem: string, role: OutputRole, length = 0): [string, OutputRole][] =>
    Array.from({ length }, (_, i) => [`${stem}_${i + 1}`, role]);
  return Object.fromEntries([
    ...(options.residuals
      ? numbered('least_sq_term', 'residual', options.residuals)
      : [['obj_fn', 'objective'] as const]),
    ...numbered('nln_ineq_con', 'inequality', options.inequalities),
    ...numbered('nln_eq_con', 'equality', options.equalities),
  ]);
}

interface Setting {
  readonly label: string;
  readonly value: Choice;
  readonly isContinuous: boolean;
}

/** The variables, and then the scenario and the fidelity as state variables. */
function settingsOf(
  { x, params, u = [], fidelity }: Trial,
  variables: readonly Variable[],
): Setting[] {
  return [
    ...variables.map(({ name, integer }, i) => ({
      label: params ? name : `x${i + 1}`,
      value: params ? params[name] : x[i],
      isContinuous: !integer,
    })),
    ...u.map((value, i) => ({ label: `u${i + 1}`, value, isContinuous: true })),
    ...(fidelity ? [{ label: 'fidelity', value: fidelity, isContinuous: false }] : []),
  ];
}

export function parametersText(
  trial: Trial,
  variables: readonly Variable[],
  outputs: Outputs,
  { format = 'standard', analysisComponents = [] }: DakotaOptions,
  driver: string,
): string {
  const settings = settingsOf(trial, variables);
  const responses = Object.keys(outputs);
  const derivatives = settings.flatMap(({ isContinuous }, i) => (isContinuous ? [i + 1] : []));
  const evaluationId = trial.id + 1;
  if (format === 'json') {
    return JSON.stringify({
      variables: settings.map(({ label, value }) => ({ label, value })),
      responses: responses.map((label) => ({ label, active_set: 1 })),
      derivative_variables: derivatives,
      analysis_components: analysisComponents.map((component) => ({ driver, component })),
      eval_id: String(evaluationId),
      metadata: [],
    });
  }
  const isAprepro = format === 'aprepro';
  const line = (value: Choice, tag: string, apreproTag = tag): string =>
    isAprepro
      ? `${' '.repeat(20)}{ ${apreproTag.padEnd(15)} = ${String(value).padStart(23)} }\n`
      : `${String(value).padStart(43)} ${tag}\n`;
  const text = (value: Choice): Choice =>
    isAprepro && typeof value !== 'number' ? `"${value}"` : value;
  return [
    line(settings.length, 'variables', 'DAKOTA_VARS'),
    ...settings.map(({ label, value, isContinuous }) =>
      line(isContinuous ? scientific(Number(value)) : text(value), label),
    ),
    line(responses.length, 'functions', 'DAKOTA_FNS'),
    ...responses.map((label, i) => line(1, `ASV_${i + 1}:${label}`)),
    line(derivatives.length, 'derivative_variables', 'DAKOTA_DER_VARS'),
    ...derivatives.map((id, i) => line(id, `DVV_${i + 1}:${settings[id - 1].label}`)),
    line(analysisComponents.length, 'analysis_components', 'DAKOTA_AN_COMPS'),
    ...analysisComponents.map((component, i) => line(text(component), `AC_${i + 1}:${driver}`)),
    line(evaluationId, 'eval_id', 'DAKOTA_EVAL_ID'),
    line(0, 'metadata', 'DAKOTA_METADATA'),
  ].join('');
}

/** As C prints it, with the 17 digits that every double needs. */
function scientific(value: number): string {
  return value.toExponential(16).replace(/e([+-])(\d)$/, 'e$10$2');
}

export function resultsReader(outputs: Outputs, { labeled }: DakotaOptions): OutputReader {
  let text = '';
  return {
    read(lines) {
      if (text.length <= MAX_LINE_LENGTH) text += lines;
    },
    finish: () => (text.trim() ? parseResults(text.trim(), outputs, labeled) : undefined),
  };
}

function parseResults(text: string, outputs: Outputs, labeled = false): Reading {
  if (/^fail/i.test(text)) return failure(`the driver reported: ${oneLine(text)}`);
  const json = text.startsWith('{') ? parseLooseJson(text) : undefined;
  if (isRecord(json)) {
    if ('fail' in json) return failure('the driver reported a failure');
    const functions = isRecord(json.functions) ? json.functions : {};
    return readingFrom(outputs, (name) => parseNumber(String(functions[name])));
  }
  // Gradients and Hessians come in brackets, from drivers that always return them.
  const tokens = text.replace(/(?<!\w)\[+[^[\]]*\]+/g, ' ').split(/\s+/);
  const results = tokens.flatMap((token, i) => {
    const value = parseNumber(token);
    return value === undefined ? [] : [{ value, label: tokens[i + 1] }];
  });
  if (labeled) {
    const byLabel = new Map(results.map(({ label, value }) => [label, value]));
    return readingFrom(outputs, (name) => byLabel.get(name));
  }
  const expected = Object.keys(outputs).length;
  if (results.length === expected) return readingFrom(outputs, (_, index) => results[index].value);
  return failure(
    `the results file has ${counted(results.length, 'value')}, but the study expects ${expected}. Declare them under outputs`,
  );
}

// Fit: a table and a model go in, and the parameters come out.
import { byId, element } from '../../src/report/plots/dom.js';
import { clearMistake, fillForm, onEdit, readForm, showMistake } from '../shared/forms.js';
import { InputError, mistakeOf } from '../shared/mistake.js';
import { solve } from '../shared/solver.js';
import { onFileChosen, recall, remember } from '../shared/storage.js';
import { EXAMPLES } from './examples.js';
import type { Column } from './observations.js';
import type { FitForm } from './regression.js';
import { FitResults } from './results.js';

const MAX_FILE_MEGABYTES = 4;

export function openFit(panel: HTMLElement): void {
  new FitTab(panel).load(recall('fit') ?? EXAMPLES[0]);
}

class FitTab {
  private readonly form = byId<HTMLFormElement>('fit-form');
  private readonly results = new FitResults();
  private readonly selects = ['fit-x', 'fit-y'].map((id) => byId<HTMLSelectElement>(id));
  /** The columns on offer, as text to compare. */
  private offered = '';
  /** The saved choice of columns, until there are columns to choose from. */
  private wanted: Partial<FitForm> = {};
  private edits = 0;

  constructor(private readonly panel: HTMLElement) {
    for (const example of EXAMPLES) {
      const onclick = (): void => this.load(example);
      byId('examples').append(element('button', { type: 'button', onclick }, example.name));
    }
    onEdit(this.form, () => void this.refit());
    onFileChosen(byId('open-table'), (file) => void this.open(file));
    panel.ondragover = (event) => {
      if (event.dataTransfer?.types.includes('Files')) event.preventDefault();
    };
    panel.ondrop = (event) => {
      const file = event.dataTransfer?.files[0];
      if (!file) return;
      event.preventDefault();
      void this.open(file);
    };
  }

  load(values: Partial<FitForm>): void {
    const starts = Object.keys(values).flatMap((key) => /^start-(.+)/.exec(key)?.[1] ?? []);
    this.results.clear();
    this.results.listParameters(starts);
    fillForm(this.form, { decimal: '', ...values });
    this.offered = '';
    this.wanted = values;
    void this.refit();
  }

  private async open(file: File): Promise<void> {
    try {
      if (file.size > MAX_FILE_MEGABYTES * 2 ** 20)
        throw new Error(`${file.name} is larger than the limit here, ${MAX_FILE_MEGABYTES} MB.`);
      fillForm(this.form, { table: await solve('decode', file) });
      await this.refit();
    } catch (error) {
      showMistake(this.panel, new InputError('table', mistakeOf(error).message));
    }
  }

  private async refit(): Promise<void> {
    const edit = ++this.edits;
    this.panel.ariaBusy = 'true';
    try {
      this.offer(await solve('describeTable', this.save()));
      const fit = await solve('fit', this.save());
      if (edit !== this.edits) return;
      clearMistake(this.panel);
      this.results.show(fit);
    } catch (error) {
      if (edit !== this.edits) return;
      showMistake(this.panel, error);
    }
    this.panel.ariaBusy = 'false';
  }

  /** The choice of x and y stands for as long as the table keeps its columns. */
  private offer(columns: readonly Column[]): void {
    if (JSON.stringify(columns) === this.offered) return;
    this.offered = JSON.stringify(columns);
    const choices = [this.wanted.x, this.wanted.y];
    this.wanted = {};
    this.selects.forEach((select, i) => {
      select.replaceChildren(...columns.map(({ name, index }) => new Option(name, String(index))));
      select.value = choices[i] ?? '';
      if (select.selectedIndex < 0) select.selectedIndex = i;
    });
  }

  private save(): FitForm {
    const values = readForm<FitForm>(this.form);
    remember('fit', values);
    return values;
  }
}

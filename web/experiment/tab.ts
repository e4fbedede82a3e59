// Experiment: the page suggests settings, and a person measures them.
import type { Outcome } from '../../src/index.js';
import { byId } from '../../src/report/plots/dom.js';
import { clearMistake, showMistake } from '../shared/forms.js';
import { readNumber } from '../shared/mistake.js';
import { solve } from '../shared/solver.js';
import { download, onChangeElsewhere, onFileChosen, recall, remember } from '../shared/storage.js';
import { PlanForm } from './plan-form.js';
import { StudyView } from './study-view.js';
import type { Action, Study } from './study.js';

const MAX_JOURNAL_MEGABYTES = 4;

export function openExperiment(panel: HTMLElement): Promise<void> {
  return new Experiment(panel).resume();
}

class Experiment {
  private readonly view = new StudyView();
  private readonly measured = byId<HTMLInputElement>('measured');
  private journal: string | undefined;
  private study: Study | undefined;

  constructor(private readonly panel: HTMLElement) {
    const act = (step: () => Promise<void>) => () => void this.attempt(step);
    new PlanForm((plan) => void this.attempt(() => this.advance({ plan })));
    onFileChosen(byId('open-journal'), (file) => void this.attempt(() => this.open(file)));
    byId('measure').onsubmit = act(() => this.tell(readNumber('measured', this.measured.value)));
    byId('failed').onclick = act(() => this.tell({ failed: 'marked as failed' }));
    byId('undo').onclick = act(() => this.undo());
    byId('download-journal').onclick = () =>
      download('experiment.journal.jsonl', this.journal ?? '');
    byId('download-report').onclick = act(async () =>
      download('experiment.html', await solve('reportExperiment', this.journal ?? '')),
    );
    byId('start-over').onclick = () => this.startOver();
    onChangeElsewhere('journal', () => void this.resume());
  }

  /** A saved journal that cannot be read stays saved, and can still be downloaded. */
  async resume(): Promise<void> {
    const journal = (this.journal = recall<string>('journal'));
    this.study = undefined;
    this.showStage();
    if (journal !== undefined) await this.load(journal);
  }

  private async load(journal: string): Promise<void> {
    this.panel.ariaBusy = 'true';
    try {
      this.show(await solve('advanceExperiment', { journal }));
    } catch (error) {
      showMistake(this.panel, error);
    }
    this.panel.ariaBusy = 'false';
  }

  /** One step at a time, so that a double click cannot record twice. */
  private async attempt(step: () => Promise<void>): Promise<void> {
    if (this.panel.ariaBusy === 'true') return;
    this.panel.ariaBusy = 'true';
    clearMistake(this.panel);
    try {
      await step();
    } catch (error) {
      showMistake(this.panel, error)?.focus();
    }
    this.panel.ariaBusy = 'false';
  }

  private async advance(action: Action): Promise<void> {
    const study = await solve('advanceExperiment', action);
    byId('unsaved').hidden = remember('journal', study.journal);
    this.show(study);
    this.measured.value = '';
    this.measured.focus();
  }

  private async tell(outcome: Outcome): Promise<void> {
    if (!this.study?.next) return;
    await this.advance({ journal: this.study.journal, id: this.study.next.id, outcome });
  }

  /** The measurement goes back into its box, to be corrected. */
  private async undo(): Promise<void> {
    if (!this.study) return;
    const { journal, history } = this.study;
    await this.advance({ journal, undo: true });
    this.measured.value = String(history.at(-1)?.value ?? '');
  }

  private async open(file: File): Promise<void> {
    if (file.size > MAX_JOURNAL_MEGABYTES * 2 ** 20)
      throw new Error(`${file.name} is larger than the limit here, ${MAX_JOURNAL_MEGABYTES} MB.`);
    await this.advance({ journal: await solve('decode', file) });
  }

  private startOver(): void {
    const isEmpty = this.study?.history.length === 0;
    if (!isEmpty && !confirm('Discard this experiment? Download its journal first to keep it.'))
      return;
    remember('journal', undefined);
    clearMistake(this.panel);
    void this.resume();
    byId('plan').querySelector('input')?.focus();
  }

  private show(study: Study): void {
    this.study = study;
    this.journal = study.journal;
    this.showStage();
    this.view.show(study);
  }

  private showStage(): void {
    byId('plan').hidden = this.journal !== undefined;
    byId('keeping').hidden = this.journal === undefined;
    byId('study').hidden = this.study === undefined;
  }
}

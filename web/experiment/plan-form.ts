// The form that names an experiment's parameters, one row for each.
import { byId } from '../../src/report/plots/dom.js';
import { type Control, fillForm, readForm } from '../shared/forms.js';
import { recall, remember } from '../shared/storage.js';
import { type Plan, rowsIn } from './plan.js';

const EXAMPLE: Plan = {
  goal: 'high',
  noisy: 'on',
  ...{ 'name-0': 'Temperature (°C)', 'min-0': '160', 'max-0': '240' },
  ...{ 'name-1': 'Baking time (min)', 'kind-1': 'whole', 'min-1': '20', 'max-1': '60' },
  ...{ 'name-2': 'Flour', 'kind-2': 'choice', 'choices-2': 'wheat, rye, spelt' },
};

export class PlanForm {
  private readonly form = byId<HTMLFormElement>('plan');
  private nextRow = 0;

  constructor(onSubmit: (plan: Plan) => void) {
    const plan = recall<Plan>('plan') ?? EXAMPLE;
    for (const row of rowsIn(plan)) this.addRow(Number(row));
    fillForm(this.form, plan);
    byId('add-parameter').onclick = () => this.addRow(this.nextRow).focus();
    this.form.oninput = () => this.save();
    this.form.onsubmit = () => onSubmit(readForm(this.form));
  }

  /** Returns the row's first input. */
  private addRow(index: number): Control {
    const row = document.importNode(
      byId<HTMLTemplateElement>('parameter').content.children[0],
      true,
    );
    const controls = [...row.querySelectorAll<Control>('[name]')];
    for (const control of controls) control.name += `-${index}`;
    row.querySelector('button')?.addEventListener('click', () => {
      if (row.nextElementSibling?.matches('.mistake')) row.nextElementSibling.remove();
      row.remove();
      byId('add-parameter').focus();
      this.save();
    });
    byId('parameters').append(row);
    this.nextRow = Math.max(this.nextRow, index + 1);
    return controls[0];
  }

  private save(): void {
    remember('plan', readForm(this.form));
  }
}

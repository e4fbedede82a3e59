// The choice of methods to race. Each keeps its colour for as long as it is chosen.
import type { MethodInfo } from '../../src/index.js';
import { byId, element, swatch } from '../../src/report/plots/dom.js';

const COLORS = 6;

export class MethodPicker {
  private readonly chips = new Map<string, { label: HTMLElement; box: HTMLInputElement }>();
  private readonly note = byId('method-note');
  /** By colour. */
  private slots: (string | undefined)[] = [];
  private refusals: ReadonlyMap<string, string> = new Map();

  constructor(methods: readonly MethodInfo[], onChange: () => void) {
    for (const { name, summary } of methods) {
      const box = element('input', { type: 'checkbox' });
      const label = element('label', { className: 'chip' }, box, swatch('racer'), name);
      label.onpointerenter = box.onfocus = () => {
        this.note.textContent = this.refusals.get(name) ?? `${name}: ${summary}`;
      };
      box.onchange = () => this.toggle(name) && onChange();
      this.chips.set(name, { label, box });
      byId('methods').append(label);
    }
  }

  get chosen(): string[] {
    return this.slots.filter((name) => name !== undefined);
  }

  set chosen(names: readonly string[]) {
    this.slots = names.filter((name) => this.chips.has(name)).slice(0, COLORS);
    this.refresh();
  }

  /** The name of a CSS variable. */
  readonly colorOf = (name: string): string => `racer-${this.slots.indexOf(name) + 1}`;

  showRefusals(refusals: ReadonlyMap<string, string>): void {
    this.refusals = refusals;
    const reasons = this.chosen.flatMap((name) => refusals.get(name) ?? []);
    const hint = this.chosen.length === 0 ? 'Choose a method below.' : '';
    byId('refusals').textContent = reasons[0] ?? hint;
    this.refresh();
  }

  /** Whether the choice changed. */
  private toggle(name: string): boolean {
    const slot = this.slots.indexOf(name);
    const free = [...this.slots, undefined].indexOf(undefined);
    if (slot >= 0) this.slots[slot] = undefined;
    else if (free < COLORS) this.slots[free] = name;
    else this.note.textContent = `Up to ${COLORS} methods can race. Take one out first.`;
    this.refresh();
    return slot >= 0 || free < COLORS;
  }

  private refresh(): void {
    for (const [name, { label, box }] of this.chips) {
      box.checked = this.slots.includes(name);
      label.classList.toggle('refused', this.refusals.has(name));
      label.style.setProperty('--racer', `var(--${box.checked ? this.colorOf(name) : 'edge'})`);
    }
  }
}

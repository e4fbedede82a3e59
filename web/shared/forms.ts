// Reading and filling forms, and showing a mistake beside the input that holds it.
import { element } from '../../src/report/plots/dom.js';
import { type Mistake, mistakeOf } from './mistake.js';

export type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

const TYPING_PAUSE_MS = 300;
const CONTEXT_CHARACTERS = 30;

function controlsIn(root: HTMLElement): Control[] {
  return [...root.querySelectorAll<Control>('[name]')];
}

function isCheckbox(control: Control): control is HTMLInputElement {
  return control.type === 'checkbox';
}

/** The text of each named control. A checkbox is `'on'` or empty. */
export function readForm<Values = Record<string, string>>(root: HTMLElement): Values {
  const entries = controlsIn(root).map((control) => [
    control.name,
    isCheckbox(control) && !control.checked ? '' : control.value,
  ]);
  return Object.fromEntries(entries) as Values;
}

/** Sets the controls that `values` names. */
export function fillForm(root: HTMLElement, values: object): void {
  const given = new Map(Object.entries(values));
  for (const control of controlsIn(root).filter(({ name }) => given.has(name))) {
    if (isCheckbox(control)) control.checked = Boolean(given.get(control.name));
    else control.value = String(given.get(control.name));
  }
}

/** Calls `listener` at once for a choice or Enter, and after a pause for typing. */
export function onEdit(form: HTMLFormElement, listener: () => void): void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const schedule = (delay: number): void => {
    clearTimeout(timer);
    timer = setTimeout(listener, delay);
  };
  form.addEventListener('input', (event) =>
    schedule(event instanceof InputEvent ? TYPING_PAUSE_MS : 0),
  );
  form.addEventListener('keydown', ({ key, target }) => {
    if (key === 'Enter' && target instanceof HTMLInputElement) schedule(0);
  });
}

export function clearMistake(panel: HTMLElement): void {
  panel.classList.remove('has-mistake');
  panel.querySelector('.mistake')?.remove();
  for (const control of panel.querySelectorAll('[aria-invalid]')) {
    control.removeAttribute('aria-invalid');
    control.removeAttribute('aria-describedby');
  }
}

/** Puts the message under its input, or else at the top of the panel. Returns that input. */
export function showMistake(panel: HTMLElement, error: unknown): Control | undefined {
  const { field, message, span } = mistakeOf(error);
  const control = controlsIn(panel).find(({ name }) => name === field);
  const id = `${panel.id}-mistake`;
  const place = control && span && excerpt(control.value, span);
  const note = element('div', { id, className: 'mistake', role: 'alert' }, place, message);
  clearMistake(panel);
  panel.classList.add('has-mistake');
  control?.setAttribute('aria-invalid', 'true');
  control?.setAttribute('aria-describedby', id);
  if (control) (control.closest('.row') ?? control.closest('label') ?? control).after(note);
  else panel.prepend(note);
  return control;
}

function excerpt(text: string, [from, to]: NonNullable<Mistake['span']>): HTMLElement {
  const [start, end] = [Math.max(0, from - CONTEXT_CHARACTERS), to + CONTEXT_CHARACTERS];
  return element(
    'code',
    {},
    (start > 0 ? '…' : '') + text.slice(start, from),
    element('mark', {}, text.slice(from, to) || ' '),
    text.slice(to, end) + (end < text.length ? '…' : ''),
  );
}

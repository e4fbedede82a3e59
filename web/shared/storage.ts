// What survives a reload, and what is handed over as a file.
import { element } from '../../src/report/plots/dom.js';

const PREFIX = 'thalweg.playground.';

/** `undefined` if nothing is stored, or if the browser refuses storage. */
export function recall<T>(key: string): T | undefined {
  try {
    return (JSON.parse(localStorage.getItem(PREFIX + key) ?? 'null') as T | null) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Whether the browser kept it. */
export function remember(key: string, value: unknown): boolean {
  try {
    localStorage.setItem(PREFIX + key, JSON.stringify(value ?? null));
    return true;
  } catch {
    return false;
  }
}

/** Calls `listener` when another window changes what is stored under `key`. */
export function onChangeElsewhere(key: string, listener: () => void): void {
  addEventListener('storage', (event) => event.key === PREFIX + key && listener());
}

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  element('a', { href, download: name }).click();
  // Some browsers read the address only after the user has chosen where to save.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Makes a button open the file chooser. */
export function onFileChosen(button: HTMLElement, listener: (file: File) => void): void {
  const chooser = element('input', { type: 'file', hidden: true });
  button.after(chooser);
  button.onclick = () => chooser.click();
  chooser.onchange = () => {
    const file = chooser.files?.[0];
    if (file) listener(file);
    chooser.value = '';
  };
}

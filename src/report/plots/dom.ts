// Elements built from text alone, and the colours of the current theme.

export type Child = Node | string | false | undefined;

/** Strings among the children become text nodes, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child !== false && child !== undefined));
  return node;
}

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** A small sample of a mark, in the colour of the CSS variable `--color`. */
export function swatch(color: string, mark: string = 'dots'): HTMLElement {
  const sample = element('span', { className: `swatch ${mark}` });
  sample.style.color = `var(--${color})`;
  return sample;
}

/** The value of the CSS variable `--name`, since a canvas cannot refer to one. */
export function themeValue(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

export function onThemeChange(listener: () => void): void {
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', listener);
}

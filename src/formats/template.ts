// Placeholders such as {width}, in arguments and in input files. Other braces are left as they are.

/** What each placeholder stands for. A vector is a list. */
export type Substitutions = ReadonlyMap<string, string | readonly string[]>;

/** `{{name}}` is a literal `{name}`, and `${name}` belongs to a shell or a script. */
const PLACEHOLDER = /\{\{([^{}\n]{1,200})\}\}|(?<!\$)\{([^{}\n]{1,200})\}/g;

/** Every name in single braces, known or not. */
export function placeholdersIn(text: string): string[] {
  return [...text.matchAll(PLACEHOLDER)].flatMap((match) => match[2]?.trim() ?? []);
}

/** In one pass, so that braces in a value stay as they are. */
export function fillText(text: string, values: Substitutions): string {
  return text.replace(PLACEHOLDER, (whole, escaped: string | undefined, name: string) => {
    if (escaped !== undefined) return values.has(escaped.trim()) ? `{${escaped}}` : whole;
    const value = values.get(name.trim()) ?? whole;
    return typeof value === 'string' ? value : value.join(' ');
  });
}

/** An argument that is only a vector's placeholder becomes one argument for each component. */
export function fillArguments(list: readonly string[], values: Substitutions): string[] {
  return list.flatMap((argument) => {
    const whole = /^\{([^{}]+)\}$/.exec(argument);
    return (whole && values.get(whole[1])) ?? fillText(argument, values);
  });
}

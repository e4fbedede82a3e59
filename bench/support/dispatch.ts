import { existsSync, readdirSync } from 'node:fs';

/** Runs the script in `folder` that the first argument names, and leaves it the other arguments. */
export async function dispatch(folder: URL, command: string): Promise<void> {
  const names = (existsSync(folder) ? readdirSync(folder) : [])
    .filter((file) => file.endsWith('.ts') && file !== 'main.ts')
    .map((file) => file.slice(0, -'.ts'.length));

  const [name] = process.argv.splice(2, 1);
  if (names.includes(name)) await import(new URL(`${name}.ts`, folder).href);
  else {
    console.error(`Usage: ${command} ${names.join('|')}`);
    process.exitCode = 2;
  }
}

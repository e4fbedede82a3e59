// Usage: npm run bench -- NAME [arguments]. Each benchmark is a script in this folder.
import { readdirSync } from 'node:fs';

const names = readdirSync(new URL('.', import.meta.url))
  .filter((file) => file.endsWith('.ts') && file !== 'main.ts')
  .map((file) => file.slice(0, -'.ts'.length));

const [name] = process.argv.splice(2, 1);
if (names.includes(name)) await import(`./${name}.js`);
else {
  console.error(`Usage: npm run bench -- ${names.join('|')}`);
  process.exitCode = 2;
}

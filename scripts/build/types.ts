import { execFileSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';

/** Writes the declarations twice, since TypeScript reads their module format from their folder. */
export function buildTypes(): void {
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const flags =
    '--noEmit false --noCheck --declaration --emitDeclarationOnly --rootDir src --outDir dist/types';
  for (const folder of ['dist/types', 'dist/cjs/types'])
    rmSync(folder, { recursive: true, force: true });
  execFileSync(process.execPath, [compiler, ...flags.split(' ')], { stdio: 'inherit' });
  cpSync('dist/types', 'dist/cjs/types', { recursive: true });
}

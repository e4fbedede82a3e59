// Compiles and runs the C drivers in bench/native, through which native libraries are timed.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** Runs a driver with these arguments, and returns what it printed. */
export type NativeDriver = (...parameters: (string | number)[]) => string;

const inBench = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

/**
 * Compiles bench/native/NAME.c against `libraries`, which Debian ships in `debianPackage`.
 * Where they or a compiler are missing, it says so and returns undefined.
 */
export function compileDriver(
  name: string,
  libraries: readonly string[],
  debianPackage: string,
): NativeDriver | undefined {
  const program = inBench(`out/${name}`);
  const links = [...libraries, 'm'].map((library) => `-l${library}`);
  mkdirSync(inBench('out'), { recursive: true });
  const { status, stderr, error } = spawnSync(
    process.env.CC ?? 'cc',
    ['-O2', '-o', program, inBench(`native/${name}.c`), ...links],
    { encoding: 'utf8' },
  );
  if (status !== 0) {
    const reason = error?.message ?? stderr.trim().split('\n')[0];
    console.log(
      `Skipping native ${name}, which needs a C compiler and ${debianPackage}: ${reason}\n`,
    );
    return undefined;
  }
  return (...parameters) =>
    execFileSync(program, parameters.map(String), { encoding: 'utf8' }).trim();
}

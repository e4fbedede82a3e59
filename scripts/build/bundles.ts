// Each entry point is one self-contained file, so a page can load it with a single request.
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { build, type BuildOptions } from 'esbuild';
import { GENERATED } from './kernels.js';

const portableEntries = {
  index: 'src/index.ts',
  core: 'src/core.ts',
  geometry: 'src/geometry.ts',
  estimate: 'src/estimate/index.ts',
};

const common: BuildOptions = {
  bundle: true,
  target: 'es2022',
  logLevel: 'warning',
  charset: 'utf8',
};

export async function buildBundles(): Promise<void> {
  mkdirSync('dist/cjs', { recursive: true });
  writeFileSync('dist/cjs/package.json', '{ "type": "commonjs", "sideEffects": false }\n');
  copyFileSync(`${GENERATED}/kernels.wasm`, 'dist/kernels.wasm');
  const entryPoints = Object.fromEntries(
    Object.entries(portableEntries).filter(([, path]) => existsSync(path)),
  );
  const portable: BuildOptions = { ...common, entryPoints, platform: 'neutral', minify: true };
  await Promise.all([
    build({ ...portable, format: 'esm', outdir: 'dist' }),
    build({ ...portable, format: 'cjs', outdir: 'dist/cjs', platform: 'node' }),
  ]);
}

// The factorizations against those of the npm packages ml-matrix and eigen.
import { createRequire } from 'node:module';
import { CholeskyDecomposition, LuDecomposition, Matrix, QrDecomposition } from 'ml-matrix';
import { matrixToRows } from '../../src/numerics/matrix.js';
import { printTable } from '../support/table.js';
import { timeCall } from '../support/timing.js';
import {
  type Action,
  type Factorization,
  FACTORIZATIONS,
  prepareFactorization,
  SIZES,
} from './cases.js';
import { bestOfRounds, microseconds, timeRound, verdict } from './rounds.js';

const TARGET = 0.25;
const FEW_SAMPLES = { samples: 3 };

/** The part of eigen that is used here. Its matrices live in WASM memory until they are deleted. */
interface EigenMatrix {
  delete(): void;
}
type EigenMethod = 'qr' | 'lu' | 'cholesky';
interface Eigen {
  ready: Promise<void>;
  Matrix: new (rows: number[][]) => EigenMatrix;
  Decompositions: Record<EigenMethod, (a: EigenMatrix) => Record<string, EigenMatrix>>;
}

/** Pivoted QR is held against plain QR, since neither package returns a column order. */
const PEERS = {
  QR: [QrDecomposition, 'qr'],
  'Pivoted QR': [QrDecomposition, 'qr'],
  LU: [LuDecomposition, 'lu'],
  Cholesky: [CholeskyDecomposition, 'cholesky'],
} as const;

/** eigen crashes on some large matrices, so each case loads a new copy. Undefined if it crashes. */
async function prepareEigen(method: EigenMethod, rows: number[][]): Promise<Action | undefined> {
  const require = createRequire(import.meta.url);
  Reflect.deleteProperty(require.cache, require.resolve('eigen'));
  const eigen = require('eigen') as Eigen;
  await eigen.ready;
  try {
    const a = new eigen.Matrix(rows);
    const decompose = (): void => {
      for (const factor of Object.values(eigen.Decompositions[method](a))) factor.delete();
    };
    timeCall(decompose, FEW_SAMPLES);
    return decompose;
  } catch (error) {
    if (error instanceof WebAssembly.RuntimeError) return undefined;
    throw error;
  }
}

async function compare(name: Factorization, size: number): Promise<(string | number)[]> {
  const { input, factor } = FACTORIZATIONS[name];
  const [Decomposition, method] = PEERS[name];
  const a = input(size);
  const plain = new Matrix(matrixToRows(a));
  const reusing = prepareFactorization(name, size);
  const decompose = await prepareEigen(method, matrixToRows(a));
  const [ours, allocating, eigen] = await bestOfRounds(
    () => timeRound(reusing),
    () => timeRound(() => factor(a)),
    () => (decompose ? timeRound(decompose) : Infinity),
  );
  // It is too slow to take part in every round.
  const mlMatrix = timeCall(() => new Decomposition(plain), FEW_SAMPLES);
  const times = [ours, allocating, mlMatrix, eigen].map((seconds) =>
    seconds < Infinity ? microseconds(seconds) : 'crashes',
  );
  return [name, size, ...times, ...verdict(ours / Math.min(mlMatrix, eigen), TARGET)];
}

export async function compareWithLibraries(): Promise<void> {
  const rows = [];
  for (const name of Object.keys(PEERS) as Factorization[]) {
    for (const size of SIZES) rows.push(await compare(name, size));
  }
  printTable(
    [
      'Kernel',
      'n',
      'Thalweg, µs',
      'New result, µs',
      'ml-matrix, µs',
      'eigen, µs',
      'Ratio',
      'At most',
    ],
    rows,
  );
}

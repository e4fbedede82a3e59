// Section 5.3 of Conn, Scheinberg and Vicente (2008): sets chosen from 100 random points of a cube.
import { repairSet } from '../../src/geometry.js';
import { Random } from '../../src/kernels/random.js';
import { median } from '../../src/numerics/vector.js';
import { printTable } from '../support/table.js';

const METHODS = ['lu', 'qr', 'lagrange'] as const;
const random = new Random(1);

const rows = [2, 3, 5, 8].map((n) => {
  const pools = Array.from({ length: 30 }, () =>
    Array.from({ length: 100 }, (_, i) =>
      Array.from({ length: n }, () => i && random.uniform(-0.5, 0.5)),
    ),
  );
  const cells = METHODS.map((method) => {
    const norms = pools.map((pool) => repairSet(pool, { method }).inverseNorm);
    return `${median(norms).toFixed(1)} / ${Math.max(...norms).toFixed(1)}`;
  });
  return [n, ...cells];
});
console.log('‖M⁻¹‖ over 30 pools: median / greatest\n');
printTable(['n', ...METHODS], rows);

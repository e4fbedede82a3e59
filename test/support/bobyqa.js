import { ARRAYS } from '../../src/kernels/bobyqa.ts';
import { doubles } from '../../src/kernels/memory.ts';

/** One of a BobyqaModel's arrays, as a matrix. It is a live view, unless `copies`. */
export function arrayOf(model, name, copies = true) {
  const { count: m, dimension: n } = model;
  const [rows, columns] = {
    points: [m, n],
    factor: [m - n - 1, m],
    border: [n, m + n],
    gradient: [n, 1],
    hessian: [n, n],
    weights: [m, 1],
  }[name];
  const start = model.kernels.bobyqaArray(ARRAYS[name]) >> 3;
  const view = doubles().subarray(start, start + rows * columns);
  return { rows, columns, data: copies ? view.slice() : view };
}

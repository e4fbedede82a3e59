export { globalizedNelderMead } from './globalized/method.js';
export { lineSearch } from './line-search/method.js';
export { nelderMead } from './nelder-mead/method.js';
export { pswarm } from './pswarm/method.js';
export { unitSimplex } from './unit-simplex/method.js';

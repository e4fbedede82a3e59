export { kriging } from './kriging/method.js';
export { movingRidge } from './moving-ridge/method.js';
export { multifidelity } from './multifidelity/method.js';
export { orbit } from './orbit/method.js';

export { gaussianSmoothing } from './smoothing/method.js';
export { stratifiedQuadratic } from './stratified/method.js';
export { svr } from './svr/method.js';

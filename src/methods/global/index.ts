export { noisyRbf } from './noisy-rbf/method.js';
export { rbfGlobal } from './rbf-global/method.js';

export { bobyqa } from './bobyqa/method.js';
export { leastH2 } from './least-h2/method.js';
export { patternSearch } from './pattern-search.js';
export { uobyqa } from './uobyqa/method.js';

export { bobyqa } from './bobyqa/method.js';

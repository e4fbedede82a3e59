export { nelderMead } from './nelder-mead/method.js';

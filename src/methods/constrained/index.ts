export { logBarrier } from './log-barrier/method.js';
export { robust } from './robust/method.js';
export { trustFunnel } from './trust-funnel/method.js';

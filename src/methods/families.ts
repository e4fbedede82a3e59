// Each family's index has one line per method, and exports nothing else.
export * from './auto/index.js';
export * from './constrained/index.js';
export * from './direct-search/index.js';
export * from './global/index.js';
export * from './powell/index.js';
export * from './regression/index.js';
export * from './surrogate/index.js';

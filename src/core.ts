// 'thalweg/core': the engine without a registry, so that a bundler keeps only the methods named.
export * from './common.js';
export { type Library, withMethods } from './engine/library.js';
export * from './methods/families.js';

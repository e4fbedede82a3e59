// Banholzer, Fliege and Werner, "A radial basis function method for noisy global optimisation".
import { invalidOption } from '../../../validation/values.js';
import type { Method } from '../../contract.js';
import { unitCube } from '../../shared/frames.js';
import { type NoisyRbfOptions, readNoisyRbfOptions } from './options.js';
import { searchUnderNoise } from './search.js';

export const noisyRbf: Method<'noisy-rbf', NoisyRbfOptions> = {
  name: 'noisy-rbf',
  summary: 'Global search with radial basis functions that smooth noise of a known bound.',
  supports: ['bounds', 'global', 'noisy'],
  requires: ['bounds'],
  maxDimension: 50,
  readOptions: readNoisyRbfOptions,
  frame: unitCube,
  check({ noisy }, { refine, errorBound }) {
    if (refine !== 'none' && !(noisy && errorBound))
      throw invalidOption(
        'methodOptions.refine evaluates points again, to ever tighter bounds. Set noisy: true, and give the first bound as methodOptions.errorBound.',
      );
  },
  search: searchUnderNoise,
};

import type { Stop } from '../contract.js';

/** In place of convergence, when it was a failed step that last shrank the region. */
export const FAILING_EDGE: Stop = {
  status: 'stalled',
  message:
    'The search is held at the edge of a region where evaluations fail. Better points may lie along it.',
};

// Powell's update of the inverse H of a KKT matrix, whose row and column t become w:
// (4.9) of the BOBYQA report (2009), and (4.16) of Xie and Yuan.
import { mirrorLower } from './products';
import { at, get } from './shared/access';
import { addTwoScaled } from './shared/vector';

/**
 * Updates the rows of H from `first` on, which are all that `rows` holds. `column` is H·eₜ,
 * `excess` is H·w − eₜ, and α, β and τ are those of the formula. H stays exactly symmetric.
 */
export function updateKktInverse(
  first: i32,
  size: i32,
  rows: usize,
  column: usize,
  excess: usize,
  alpha: f64,
  beta: f64,
  tau: f64,
): void {
  const sigma = alpha * beta + tau * tau;
  const alphaShare = alpha / sigma;
  const betaShare = beta / sigma;
  const tauShare = tau / sigma;
  for (let i = first; i < size; i++) {
    const ofExcess = alphaShare * get(excess, i) - tauShare * get(column, i);
    const ofColumn = -betaShare * get(column, i) - tauShare * get(excess, i);
    const row = at(rows, (i - first) * size);
    inline.always(addTwoScaled(i + 1, ofExcess, excess, ofColumn, column, row));
  }
  mirrorLower(size - first, at(rows, first), size);
}

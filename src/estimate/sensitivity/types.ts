// What `thalweg sensitivity` reports. Values are in the user's sign and units.
import type { Choice } from '../../problem/types.js';

export interface ParameterSensitivity {
  readonly name: string;
  readonly value: Choice;
  readonly kind: 'continuous' | 'integer' | 'choice' | 'fixed';
  /** The bound on which a continuous or integer parameter lies. */
  readonly bound?: 'lower' | 'upper';
  /**
   * The move that `effect` is for: a tenth of the range, or else `initialStep` or a tenth of the
   * parameter's size. On a log scale it is a factor.
   */
  readonly move?: number;
  readonly logarithmic: boolean;
  /** The most that the value changes when this parameter alone moves. Absent if it is not known. */
  readonly effect?: number;
  /** `effect` over the greatest effect of any parameter. */
  readonly share?: number;
  /** The first and second derivatives of the value by a continuous parameter. */
  readonly slope?: number;
  readonly curvature?: number;
  /** The other values tried for an integer or a choice. `change` is absent where one failed. */
  readonly alternatives?: readonly { readonly value: Choice; readonly change?: number }[];
  /** For a least-squares fit. Infinite if the data do not determine the parameter. */
  readonly standardError?: number;
}

/** A combination of continuous parameters along which the value hardly changes. */
export interface FlatDirection {
  /** Largest first, in units of each parameter's `move`. The weights make a unit vector. */
  readonly weights: readonly { readonly name: string; readonly weight: number }[];
  /** The change of the value over that unit vector, and its share of the greatest such change. */
  readonly effect: number;
  readonly share: number;
}

export interface FitStatistics {
  readonly degreesOfFreedom: number;
  readonly residualStandardDeviation: number;
  /** Pairs of parameters whose estimates are strongly correlated, strongest first. */
  readonly correlations: readonly {
    readonly names: readonly [string, string];
    readonly value: number;
  }[];
}

export interface Sensitivity {
  readonly value: number;
  /** Greatest effect first. */
  readonly parameters: readonly ParameterSensitivity[];
  /** Flattest first. Absent if the batch did not measure how the parameters interact. */
  readonly flatDirections?: readonly FlatDirection[];
  readonly fit?: FitStatistics;
  /** Sentences on whatever limits these figures. */
  readonly notes: readonly string[];
}

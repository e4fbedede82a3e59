// Two theories of the supersonic flow round a sharp airfoil of unit chord.
const GAMMA = 1.4;

/** Heights at evenly spaced stations, from the leading edge to the trailing edge. */
export interface Airfoil {
  readonly upper: readonly number[];
  readonly lower: readonly number[];
  /** In radians. */
  readonly angleOfAttack: number;
}

/** The pressure coefficient on each panel of a surface, from its angle into the oncoming flow. */
export type Theory = (inclinations: readonly number[], mach: number) => number[];

export const linearTheory: Theory = (inclinations, mach) =>
  inclinations.map((angle) => (2 * angle) / Math.sqrt(mach ** 2 - 1));

/** An oblique shock at each turn into the flow, and a fan at each turn away. NaN if a shock detaches. */
export const shockExpansion: Theory = (inclinations, freeMach) => {
  let [mach, pressure, heading] = [freeMach, 1, 0];
  return inclinations.map((angle) => {
    const turn = angle - heading;
    const after = turn > 0 ? obliqueShock(mach, turn) : expansionFan(mach, -turn);
    [mach, pressure, heading] = [after.mach, pressure * after.pressureRatio, angle];
    return (2 * (pressure - 1)) / (GAMMA * freeMach ** 2);
  });
};

export function forces(
  { upper, lower, angleOfAttack }: Airfoil,
  theory: Theory,
  mach: number,
): { lift: number; drag: number } {
  let [normal, axial] = [0, 0];
  for (const [heights, side] of [
    [upper, 1],
    [lower, -1],
  ] as const) {
    const width = 1 / (heights.length - 1);
    const rises = heights.slice(1).map((height, i) => height - heights[i]);
    const inclinations = rises.map((rise) => side * (Math.atan(rise / width) - angleOfAttack));
    theory(inclinations, mach).forEach((pressure, i) => {
      normal -= side * pressure * width;
      axial += side * pressure * rises[i];
    });
  }
  const [cos, sin] = [Math.cos(angleOfAttack), Math.sin(angleOfAttack)];
  return { lift: normal * cos - axial * sin, drag: normal * sin + axial * cos };
}

interface Downstream {
  readonly mach: number;
  readonly pressureRatio: number;
}

function obliqueShock(mach: number, turn: number): Downstream {
  const squared = mach ** 2;
  const deflection = (wave: number): number =>
    Math.atan(
      (2 * (squared * Math.sin(wave) ** 2 - 1)) /
        (Math.tan(wave) * (squared * (GAMMA + Math.cos(2 * wave)) + 2)),
    );
  // The wave angle at which the deflection is greatest. Weak shocks lie below it.
  const root = Math.sqrt(
    (GAMMA + 1) * (1 + ((GAMMA - 1) * squared) / 2 + ((GAMMA + 1) * squared ** 2) / 16),
  );
  const steepest = Math.asin(
    Math.sqrt((((GAMMA + 1) * squared) / 4 - 1 + root) / (GAMMA * squared)),
  );
  const wave = invert(deflection, turn, Math.asin(1 / mach), steepest);
  const normal = squared * Math.sin(wave) ** 2;
  const behind = (2 + (GAMMA - 1) * normal) / (2 * GAMMA * normal - GAMMA + 1);
  return {
    mach: Math.sqrt(behind) / Math.sin(wave - turn),
    pressureRatio: 1 + (2 * GAMMA * (normal - 1)) / (GAMMA + 1),
  };
}

function expansionFan(mach: number, turn: number): Downstream {
  const ratio = Math.sqrt((GAMMA + 1) / (GAMMA - 1));
  const prandtlMeyer = (m: number): number =>
    ratio * Math.atan(Math.sqrt(m ** 2 - 1) / ratio) - Math.atan(Math.sqrt(m ** 2 - 1));
  const after = invert(prandtlMeyer, prandtlMeyer(mach) + turn, 1, 50);
  const temperature = (m: number): number => 1 / (2 + (GAMMA - 1) * m ** 2);
  return {
    mach: after,
    pressureRatio: (temperature(after) / temperature(mach)) ** (GAMMA / (GAMMA - 1)),
  };
}

/** Where a rising function takes the value, by bisection. NaN if it never gets there. */
function invert(rising: (x: number) => number, value: number, low: number, high: number): number {
  if (!(rising(high) >= value)) return NaN;
  for (let step = 0; step < 56; step++) {
    const middle = (low + high) / 2;
    if (rising(middle) < value) low = middle;
    else high = middle;
  }
  return low;
}

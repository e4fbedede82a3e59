// A vibrating elastic cube, by linear finite elements: (μ·Kμ + λ·Kλ − ω²·M)·U = F.
// The cube is [−2, 2]³, in 48 tetrahedra. Its bottom face is pushed, and the other five are clamped.
// After Barbeiro, Henriques and Santos, "The derivative free trust-region method for the inverse
// elastography problem".
type Vertex = number[];

const AXES = [0, 1, 2];
const SPACING = 2;
const VOLUME = SPACING ** 3 / 6;
const TRACTION = 5.86e-3;

/** The vertices that are not clamped. Each has three unknowns. */
const FREE = ['0,0,-2', '0,0,0'];
const SIZE = 3 * FREE.length;

/** The Lamé parameters μ and λ for a Young's modulus of 4.66e6 and a Poisson ratio of 0.45. */
export const TRUTH = [4.66e6 / (2 * 1.45), (4.66e6 * 0.45) / (1.45 * 0.1)];

const zeros = (): number[] => Array<number>(SIZE).fill(0);
export const shear = zeros().map(zeros);
export const dilation = zeros().map(zeros);
export const mass = zeros().map(zeros);
export const load = zeros();
/** Of the discrete L² norm: a quarter of the volume of each tetrahedron at the vertex. */
export const weights = zeros();

// Each small cube has six tetrahedra: the walks from its lowest corner along the axes, in any order.
for (let cube = 0; cube < 8; cube++) {
  const corner = AXES.map((axis) => ((cube >> axis) & 1) * SPACING - SPACING);
  for (const first of AXES) {
    for (const second of AXES)
      if (second !== first) addTetrahedron(corner, [first, second, 3 - first - second]);
  }
}

function addTetrahedron(corner: Vertex, walk: number[]): void {
  const steps = [0, 1, 2, 3];
  const vertices = steps.map((k) =>
    corner.map((value, axis) => value + (walk.indexOf(axis) < k ? SPACING : 0)),
  );
  // A vertex's shape function rises along the step that reaches it, and falls along the next.
  const gradients = steps.map((k) =>
    AXES.map((axis) => (Number(axis === walk[k - 1]) - Number(axis === walk[k])) / SPACING),
  );
  const nodes = vertices.map((vertex) => FREE.indexOf(vertex.join()));
  const free = steps.filter((k) => nodes[k] >= 0);
  const hasLoadedFace = vertices.filter(([, , z]) => z === -SPACING).length === 3;

  for (const a of free) {
    for (const i of AXES) {
      const row = 3 * nodes[a] + i;
      weights[row] += VOLUME / 4;
      if (hasLoadedFace && vertices[a][2] === -SPACING)
        load[row] += (TRACTION * SPACING ** 2) / 2 / 3;
      for (const b of free) {
        const [p, q] = [gradients[a], gradients[b]];
        const diagonal = 3 * nodes[b] + i;
        shear[row][diagonal] += VOLUME * AXES.reduce((sum, k) => sum + p[k] * q[k], 0);
        mass[row][diagonal] += (VOLUME * (a === b ? 2 : 1)) / 20;
        for (const j of AXES) {
          shear[row][3 * nodes[b] + j] += VOLUME * q[i] * p[j];
          dilation[row][3 * nodes[b] + j] += VOLUME * p[i] * q[j];
        }
      }
    }
  }
}

/** U at a frequency in hertz. Above the first resonance the matrix is indefinite, so this pivots. */
export function displacements([mu, lambda]: readonly number[], frequency: number): number[] {
  const inertia = (2 * Math.PI * frequency) ** 2;
  const rows = load.map((force, i) => [
    ...shear[i].map((entry, j) => mu * entry + lambda * dilation[i][j] - inertia * mass[i][j]),
    force,
  ]);
  for (let k = 0; k < SIZE; k++) {
    const heights = rows.map((row, i) => (i < k ? 0 : Math.abs(row[k])));
    const pivot = heights.indexOf(Math.max(...heights));
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    rows.forEach((row, i) => {
      if (i !== k) rows[i] = row.map((entry, j) => entry - (row[k] / rows[k][k]) * rows[k][j]);
    });
  }
  return rows.map((row, i) => row[SIZE] / row[i]);
}

/** The squared distance between two displacement fields. */
export function misfit(field: readonly number[], observed: readonly number[]): number {
  return weights.reduce((sum, weight, i) => sum + weight * (field[i] - observed[i]) ** 2, 0);
}

// The natural basis of any degree: the monomials zᵅ/α!, each given by the variables that it
// multiplies. Differentiating one of them gives another, or zero.

/** Variables in ascending order, with repeats: [0, 0, 2] is z₀²z₂/2. */
export type Monomial = readonly number[];

/** All of at most this degree, lowest first. */
export function monomials(dimension: number, degree: number): Monomial[] {
  const all: Monomial[] = [[]];
  for (const monomial of all) {
    if (monomial.length === degree) break;
    for (let i = monomial.at(-1) ?? 0; i < dimension; i++) all.push([...monomial, i]);
  }
  return all;
}

export function monomialAt(monomial: Monomial, z: Float64Array): number {
  let value = 1;
  let repeats = 0;
  monomial.forEach((variable, k) => {
    repeats = variable === monomial[k - 1] ? repeats + 1 : 1;
    value *= z[variable] / repeats;
  });
  return value;
}

/** Each variable that the monomial holds, with the derivative by it. */
export function derivativesOf(monomial: Monomial): [variable: number, derivative: Monomial][] {
  return monomial.flatMap((variable, k) =>
    variable === monomial[k - 1] ? [] : [[variable, monomial.filter((_, other) => other !== k)]],
  );
}

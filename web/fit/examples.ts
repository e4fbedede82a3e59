// Tables to try. They are made from a known curve and seeded noise, and are not measurements.
import { Random } from '../../src/kernels/random.js';

function table(
  header: string,
  xs: readonly number[],
  curve: (x: number) => number,
  noise: number,
): string {
  const random = new Random(3);
  const rows = xs.map(
    (x) => `${Number(x.toFixed(2))}, ${(curve(x) + noise * random.normal()).toFixed(2)}`,
  );
  return [header, ...rows, ''].join('\n');
}

const steps = (first: number, step: number, length: number): number[] =>
  Array.from({ length }, (_, i) => first + i * step);

export const EXAMPLES = [
  {
    name: 'Cooling',
    model: 'room + drop*exp(-x/tau)',
    table: table(
      'time (min), temperature (°C)',
      steps(0, 2, 31),
      (x) => 21 + 68 * Math.exp(-x / 14),
      1.1,
    ),
  },
  {
    name: 'A peak',
    model: 'base + height*exp(-((x - peak)/width)^2)',
    table: table(
      'wavelength (nm), intensity',
      steps(480, 2, 61),
      (x) => 12 + 85 * Math.exp(-(((x - 546) / 11) ** 2)),
      2.5,
    ),
  },
  {
    name: 'A swing',
    model: 'a*exp(-x/tau)*cos(2*pi*x/period)',
    table: table(
      'time (s), angle (°)',
      steps(0, 0.1, 81),
      (x) => 20 * Math.exp(-x / 4) * Math.cos((2 * Math.PI * x) / 1.9),
      0.7,
    ),
  },
];

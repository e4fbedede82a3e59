// A curve fit. Telling the residuals, not just their sum of squares, saves most of the evaluations.
import { minimize } from 'thalweg';

/** Invented readings of a drug's concentration after one dose: hours, and milligrams per litre. */
const readings = [
  [0.25, 3.52],
  [0.5, 5.71],
  [1, 8.09],
  [1.5, 8.65],
  [2, 8.62],
  [3, 7.47],
  [4, 6.25],
  [6, 4.13],
  [8, 2.79],
  [12, 1.22],
  [24, 0.11],
];

const { params, value, evaluations, message } = minimize(
  ({ scale, absorption, elimination }) => ({
    residuals: readings.map(
      ([hours, measured]) =>
        scale * (Math.exp(-elimination * hours) - Math.exp(-absorption * hours)) - measured,
    ),
  }),
  {
    parameters: {
      scale: { min: 0, start: 5 },
      // Rates are known only to an order of magnitude, so they are searched by ratios.
      absorption: { min: 0.01, max: 100, start: 3, scale: 'log' },
      elimination: { min: 0.001, max: 10, start: 0.05, scale: 'log' },
    },
  },
);
if (!params || value === undefined) throw new Error(message);

console.log(`Half-life ${(Math.LN2 / params.elimination).toFixed(1)} h`); // → Half-life 3.4 h
console.log(`Absorption rate ${params.absorption.toFixed(1)} per hour`); // → Absorption rate 1.4 per hour
console.log(`Typical misfit ${Math.sqrt(value / readings.length).toFixed(3)} mg/L`);
console.log(`${evaluations} evaluations. ${message}`);

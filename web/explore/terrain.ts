// Paints a survey as a contour map, in the colours of the theme.
import { themeValue } from '../../src/report/plots/dom.js';
import { Scale } from '../../src/report/plots/scale.js';
import type { Survey } from './survey.js';

const TICKS = 5;
/** Labels nearer than this share to a corner would run into each other. */
const CORNER = 0.06;

/** Red, green and blue of a CSS variable that is written as #rrggbb. */
function channels(name: string): number[] {
  return [1, 3, 5].map((at) => parseInt(themeValue(name).slice(at, at + 2), 16));
}

export function paintTerrain(canvas: HTMLCanvasElement, survey: Survey): void {
  const { size, altitude } = survey;
  const image = new ImageData(size, size);
  const [valley, slope, peak] = ['valley', 'slope', 'peak'].map(channels);
  const overlays = [
    { cover: survey.contours, color: channels('contour') },
    { cover: survey.forbidden, color: channels('ink') },
    { cover: survey.failing, color: channels('danger') },
  ];
  const pixels = image.data.fill(255);
  for (let channel = 0; channel < 3; channel++) {
    for (let i = 0; i < altitude.length; i++) {
      const rise = altitude[i] / 127.5 - 1;
      const far = rise < 0 ? valley : peak;
      pixels[4 * i + channel] = slope[channel] + Math.abs(rise) * (far[channel] - slope[channel]);
    }
    for (const { cover = [], color } of overlays) {
      for (let i = 0; i < cover.length; i++)
        pixels[4 * i + channel] += ((color[channel] - pixels[4 * i + channel]) * cover[i]) / 255;
    }
  }
  canvas.width = canvas.height = size;
  canvas.getContext('2d')?.putImageData(image, 0, 0);
}

/** Labels the bottom and left edges of a map that is `side` CSS pixels across. */
export function paintCoordinates(
  pen: CanvasRenderingContext2D,
  { lower, upper }: Survey,
  side: number,
): void {
  pen.font = `11px ${themeValue('sans')}`;
  pen.fillStyle = themeValue('muted');
  pen.textBaseline = 'middle';
  const ticks = (axis: number): { position: number; label: string }[] =>
    Scale.spanning(lower[axis], upper[axis])
      .ticks(TICKS)
      .filter(({ position }) => position > CORNER && position < 1 - CORNER);
  pen.textAlign = 'center';
  for (const { position, label } of ticks(0)) {
    pen.fillRect(side * position - 0.5, side - 5, 1, 5);
    pen.fillText(label, side * position, side - 13);
  }
  pen.fillText('x', side - 10, side - 13);
  pen.textAlign = 'left';
  for (const { position, label } of ticks(1)) {
    pen.fillRect(0, side * (1 - position) - 0.5, 5, 1);
    pen.fillText(label, 8, side * (1 - position));
  }
  pen.fillText('y', 8, 11);
}

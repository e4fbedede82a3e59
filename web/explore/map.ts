// The map: the terrain, each method's trials and path over it, and a start that can be moved.
import { formatNumber } from '../../src/report/format.js';
import { byId, onThemeChange, themeValue } from '../../src/report/plots/dom.js';
import { traceCross } from '../../src/report/plots/marks.js';
import { type Point, pointIn, sharesOf } from './box.js';
import type { Step } from './race.js';
import type { Survey } from './survey.js';
import { paintCoordinates, paintTerrain } from './terrain.js';

export interface Track {
  /** The name of a CSS variable. */
  readonly color: string;
  readonly steps: readonly Step[];
}

const MAX_TERRAIN_PIXELS = 1000;
const KEY_STEP = { fine: 0.02, coarse: 0.1 };
const DIRECTIONS: Record<string, Point | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};

export class MapView {
  private readonly frame = byId('map');
  private readonly handle = byId('start');
  private readonly overlay = byId<HTMLCanvasElement>('tracks');
  private survey: Survey | undefined;
  private tracks: readonly Track[] = [];

  /** `onMove` is told whether the start is still being dragged. */
  constructor(
    public start: Point,
    private readonly onMove: (isDragging: boolean) => void,
  ) {
    const { handle, overlay } = this;
    const isHeld = (event: PointerEvent): boolean => handle.hasPointerCapture(event.pointerId);
    handle.onpointerdown = (event) => handle.setPointerCapture(event.pointerId);
    handle.onpointermove = (event) => isHeld(event) && this.moveToPointer(event, true);
    handle.onlostpointercapture = () => onMove(false);
    handle.onkeydown = (event) => this.moveByKey(event);
    overlay.onclick = (event) => this.moveToPointer(event, false);
    new ResizeObserver(() => this.showTracks(this.tracks)).observe(this.frame);
    onThemeChange(() => this.survey && this.showTerrain(this.survey));
  }

  /** How finely to survey, for this screen. */
  get resolution(): { size: number; density: number } {
    const side = Math.max(this.frame.clientWidth, MAX_TERRAIN_PIXELS / 4);
    const size = Math.min(Math.round(side * devicePixelRatio), MAX_TERRAIN_PIXELS);
    return { size, density: size / side };
  }

  showTerrain(survey: Survey): void {
    this.survey = survey;
    paintTerrain(byId('terrain'), survey);
    byId('key-forbidden').hidden = !survey.forbidden;
    byId('key-failing').hidden = byId('key-failure').hidden = !survey.failing;
    const shares = sharesOf(survey, this.start);
    const isInside = shares.every((share) => share >= 0 && share <= 1);
    this.placeStart(survey, isInside ? this.start : pointIn(survey, 0.2, 0.75));
    this.showTracks(this.tracks);
  }

  showTracks(tracks: readonly Track[]): void {
    const { survey, overlay } = this;
    const side = this.frame.clientWidth;
    const pen = overlay.getContext('2d');
    this.tracks = tracks;
    if (!survey || !pen || side === 0) return;
    overlay.width = overlay.height = Math.round(side * devicePixelRatio);
    pen.scale(overlay.width / side, overlay.width / side);
    pen.lineJoin = pen.lineCap = 'round';
    paintCoordinates(pen, survey, side);
    const toPixels = (point: Point): Point => {
      const [across, up] = sharesOf(survey, point);
      return [side * across, side * (1 - up)];
    };
    // The first track is painted last, so that it lies on top.
    for (const paint of [paintTrials, paintPath])
      for (const track of tracks.toReversed()) paint(pen, track, toPixels);
  }

  private moveToPointer({ clientX, clientY }: MouseEvent, isDragging: boolean): void {
    const { left, bottom, width } = this.overlay.getBoundingClientRect();
    this.moveTo((clientX - left) / width, (bottom - clientY) / width, isDragging);
  }

  private moveByKey(event: KeyboardEvent): void {
    const direction = DIRECTIONS[event.key];
    if (!direction || !this.survey) return;
    event.preventDefault();
    const step = event.shiftKey ? KEY_STEP.coarse : KEY_STEP.fine;
    const [across, up] = sharesOf(this.survey, this.start);
    this.moveTo(across + step * direction[0], up + step * direction[1], false);
  }

  private moveTo(across: number, up: number, isDragging: boolean): void {
    if (!this.survey) return;
    const within = (share: number): number => Math.min(Math.max(share, 0), 1);
    this.placeStart(this.survey, pointIn(this.survey, within(across), within(up)));
    this.onMove(isDragging);
  }

  private placeStart(survey: Survey, start: Point): void {
    const [across, up] = sharesOf(survey, (this.start = start));
    const [x, y] = start.map((value) => formatNumber(value, 3));
    Object.assign(this.handle.style, { left: `${100 * across}%`, top: `${100 * (1 - up)}%` });
    this.handle.ariaLabel = `Start, at x = ${x}, y = ${y}. The arrow keys move it.`;
    this.handle.hidden = false;
  }
}

type ToPixels = (point: Point) => Point;

function paintTrials(
  pen: CanvasRenderingContext2D,
  { color, steps }: Track,
  toPixels: ToPixels,
): void {
  pen.fillStyle = pen.strokeStyle = themeValue(color);
  pen.lineWidth = 1.75;
  for (const { trial, failed } of steps) {
    pen.globalAlpha = failed ? 1 : 0.6;
    pen.beginPath();
    if (failed) traceCross(pen, ...toPixels(trial), 3.5);
    else pen.arc(...toPixels(trial), 2.4, 0, 2 * Math.PI);
    if (failed) pen.stroke();
    else pen.fill();
  }
  pen.globalAlpha = 1;
}

function paintPath(
  pen: CanvasRenderingContext2D,
  { color, steps }: Track,
  toPixels: ToPixels,
): void {
  const points = steps.flatMap(({ best }) => (best ? [toPixels(best)] : []));
  if (points.length === 0) return;
  const [path, head] = [new Path2D(), new Path2D()];
  for (const point of points) path.lineTo(...point);
  head.arc(...points[points.length - 1], 5.5, 0, 2 * Math.PI);
  pen.fillStyle = pen.strokeStyle = themeValue(color);
  pen.lineWidth = 2.25;
  pen.stroke(path);
  pen.fill(head);
  pen.strokeStyle = themeValue('card');
  pen.lineWidth = 1.5;
  pen.stroke(head);
}

// Plays a race back, one evaluation at a time.
import { byId } from '../../src/report/plots/dom.js';

/** Long races are sped up, so that none takes longer than this. */
const LONGEST_SECONDS = 9;
const STEPS_PER_SECOND = 14;

export class Player {
  private readonly slider = byId<HTMLInputElement>('position');
  private readonly button = byId('play');
  private frame: number | undefined;

  constructor(private readonly onSeek: (count: number) => void) {
    this.button.onclick = () => (this.frame === undefined ? this.play() : this.pause());
    this.slider.oninput = () => this.stopAt(this.position);
    byId('back').onclick = () => this.stopAt(this.position - 1);
    byId('step').onclick = () => this.stopAt(this.position < this.length ? this.position + 1 : 1);
  }

  /** Shows the end of a race this long. If `animate`, plays it from the start instead. */
  load(length: number, animate: boolean): void {
    this.slider.max = String(length);
    this.stopAt(length);
    if (animate && !matchMedia('(prefers-reduced-motion: reduce)').matches) this.play();
  }

  private get position(): number {
    return this.slider.valueAsNumber;
  }

  private get length(): number {
    return Number(this.slider.max);
  }

  private play(): void {
    const from = this.position < this.length ? this.position : 0;
    const rate = Math.max(STEPS_PER_SECOND, this.length / LONGEST_SECONDS) / 1000;
    const startedAt = performance.now();
    const advance = (): void => {
      const count = from + Math.floor(rate * (performance.now() - startedAt));
      if (count >= this.length) return this.stopAt(count);
      if (count !== this.position) this.seek(count);
      this.frame = requestAnimationFrame(advance);
    };
    this.button.textContent = 'Pause';
    advance();
  }

  private pause(): void {
    if (this.frame !== undefined) cancelAnimationFrame(this.frame);
    this.frame = undefined;
    this.button.textContent = 'Play';
  }

  private stopAt(count: number): void {
    this.pause();
    this.seek(count);
  }

  private seek(count: number): void {
    this.slider.valueAsNumber = count;
    byId('count').textContent = `${this.position} / ${this.length}`;
    this.onSeek(this.position);
  }
}

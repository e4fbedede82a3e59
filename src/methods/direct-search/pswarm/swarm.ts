// Steps 4, 6 and 7: the particles. Lengths are shares of each variable's width.
import type { Random } from '../../../kernels/random.js';
import { clamp, square } from '../../../numerics/vector.js';
import type { Point, Sample, Steps } from '../../contract.js';
import type { PswarmOptions } from './options.js';
import type { Polytope } from './polytope.js';

/** Limits on each component of a velocity. */
const FIRST_SPEED = 0.1;
const TOP_SPEED = 0.5;

interface Particle {
  /** Where it is. */
  sample: Sample;
  best: Sample;
  readonly velocity: Float64Array;
}

export class Swarm {
  particles: Particle[];
  private leading: Particle;

  /** At least one of the samples has succeeded. */
  constructor(
    samples: readonly Sample[],
    private readonly polytope: Polytope,
    private readonly widths: Float64Array,
    private readonly random: Random,
    private readonly options: PswarmOptions,
  ) {
    this.particles = samples.map((sample) => ({
      sample,
      best: sample,
      velocity: widths.map((width) => width * random.uniform(-FIRST_SPEED, FIRST_SPEED)),
    }));
    this.leading = this.particles.reduce((a, b) => (b.best.value < a.best.value ? b : a));
  }

  /** ŷ: the best point of all. A poll that betters it sets it, as its particle's own best. */
  get leader(): Sample {
    return this.leading.best;
  }

  set leader(sample: Sample) {
    this.leading.best = sample;
  }

  /** Moves every particle and evaluates them as one batch. Returns whether the leader improved. */
  *fly(inertia: number): Steps<boolean> {
    const { particles, leader } = this;
    for (const particle of particles) this.accelerate(particle, inertia);
    const samples = yield particles.map(({ sample, velocity }) =>
      this.polytope.move(sample.x, velocity),
    );
    particles.forEach((particle, i) => {
      const sample = (particle.sample = samples[i]);
      // A particle that has only ever failed has no place to be drawn back to.
      if (sample.value < particle.best.value || particle.best.failed) particle.best = sample;
      if (sample.value < this.leader.value) this.leading = particle;
    });
    return this.leader !== leader;
  }

  /** Drops each particle within `reach` of one that is no worse and stays. The leader always stays. */
  thin(reach: number): void {
    const others = this.particles.filter((particle) => particle !== this.leading);
    others.sort((a, b) => a.sample.value - b.sample.value || 0);
    const kept = [this.leading];
    for (const particle of others) {
      const { x, value } = particle.sample;
      const isCovered = kept.some(
        ({ sample }) => sample.value <= value && this.distance(sample.x, x) <= reach,
      );
      if (!isCovered) kept.push(particle);
    }
    this.particles = kept;
  }

  isSlowerThan(speed: number): boolean {
    const rest = new Float64Array(this.widths.length);
    return this.particles.every(({ velocity }) => this.distance(velocity, rest) < speed);
  }

  distance(a: Point, b: Point): number {
    let sum = 0;
    for (let j = 0; j < a.length; j++) sum += square((a[j] - b[j]) / this.widths[j]);
    return Math.sqrt(sum);
  }

  /** (4) */
  private accelerate({ sample: { x }, best, velocity }: Particle, inertia: number): void {
    const { random, widths, leader } = this;
    const { cognition, social } = this.options;
    for (let j = 0; j < x.length; j++) {
      const pull =
        cognition * random.uniform() * (best.x[j] - x[j]) +
        social * random.uniform() * (leader.x[j] - x[j]);
      const top = TOP_SPEED * widths[j];
      velocity[j] = clamp(inertia * velocity[j] + pull, -top, top);
    }
  }
}

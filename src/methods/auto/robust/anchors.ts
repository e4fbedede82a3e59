// The observations about which models are fitted: the worst scenarios known, and a spread of others.
import { distance, indexOfMaximum } from '../../../numerics/vector.js';
import type { Design, Observation } from '../../constrained/scenarios/record.js';
import type { ScenarioSet } from '../../constrained/scenarios/set.js';
import { type Gauge, levelOf, standingOf } from './gauge.js';

export interface Anchor {
  readonly observation: Observation;
  /** How far from its scenario its model is trusted. */
  reach: number;
  /** Whether it has held back a step, or comes from one that has. */
  hasBound: boolean;
}

/** The width of the set. */
export const FULL_REACH = 2;
/** Scenarios nearer than this share one model. */
export const SEPARATION = 0.3;
/** At a minimum, n + 1 scenarios can be worst at once. A few more stand by. */
const SPARE_ANCHORS = 4;

/** The anchors for a centre. `planned` were just evaluated there; `previous` may be out of date. */
export function chooseAnchors(
  centre: Design,
  planned: readonly Anchor[],
  previous: readonly Anchor[],
  gauge: Gauge,
  set: ScenarioSet,
): Anchor[] {
  const seen = centre.successes;
  const { worst, gaps } = rank(centre, gauge);
  const known = [...planned, ...previous];
  const anchorOf = (observation: Observation): Anchor =>
    known.find((anchor) => anchor.observation === observation) ?? {
      observation,
      reach: FULL_REACH,
      hasBound: false,
    };

  const anchors = [...new Set([...worst, ...planned.map(({ observation }) => observation)])].map(
    anchorOf,
  );
  const ranked = [...seen.keys()]
    .sort((a, b) => gaps[a] - gaps[b] || 0)
    .map((i) => anchorOf(seen[i]));
  const others = [
    ...ranked,
    ...previous.filter(
      ({ observation, hasBound }) => observation.design !== centre && (hasBound || set.members),
    ),
  ];
  others.sort((a, b) => Number(b.hasBound) - Number(a.hasBound));

  const capacity = anchors.length + centre.x.length + SPARE_ANCHORS;
  const separation = set.members ? 0 : SEPARATION;
  for (const other of others) {
    if (anchors.length >= capacity) break;
    const { v } = other.observation.scenario;
    const near = anchors.find(
      ({ observation }) => distance(observation.scenario.v, v) <= separation,
    );
    if (near) near.hasBound ||= other.hasBound;
    else anchors.push(refreshed(other, centre));
  }
  return anchors;
}

/** The same scenario at the centre, if it has been evaluated there. */
function refreshed(anchor: Anchor, centre: Design): Anchor {
  const observation = centre.successIn(anchor.observation.scenario);
  return observation ? { ...anchor, observation } : anchor;
}

/**
 * The observations that set the design's standing, and how far each of its successes is from
 * mattering, as a share of the range of its most pressing output.
 */
function rank(centre: Design, gauge: Gauge): { worst: Observation[]; gaps: number[] } {
  const seen = centre.successes;
  const rows = seen.map((observation) => gauge.outputs(observation));
  const tops = gauge.tops(centre);
  const standing = standingOf(tops);
  const uncertain = [...tops.keys()].filter((k) => gauge.isUncertain(k));
  const ranges = gauge.ranges(centre);
  return {
    worst: uncertain
      .filter((k) => tops[k] >= levelOf(standing, k))
      .map((k) => seen[indexOfMaximum(rows.map((row) => row[k]))]),
    gaps: rows.map((row) =>
      uncertain.reduce(
        (least, k) => Math.min(least, (levelOf(standing, k) - row[k]) / ranges[k] || 0),
        Infinity,
      ),
    ),
  };
}

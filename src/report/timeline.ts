// Who evaluated what and when, from the times that a journal's writer added.
import type { Annotations, Journal } from '../engine/journal.js';

/** One bar for each trial with a known start. Times are in seconds from the first. */
export interface Timeline {
  readonly lanes: readonly string[];
  readonly ids: readonly number[];
  readonly lane: readonly number[];
  readonly start: readonly number[];
  /** For a pending trial, the latest time in the journal. */
  readonly end: readonly number[];
  readonly seconds: number;
  /** The share of the lanes' time that went to trials. */
  readonly busy: number;
}

interface Span {
  readonly id: number;
  readonly start: number;
  end?: number;
  worker: Annotations['worker'];
}

export function timelineOf(journal: Journal): Timeline | undefined {
  const spans = spansIn(journal).sort((a, b) => a.start - b.start);
  if (spans.length === 0) return undefined;
  const first = spans[0].start;
  const last = spans.reduce((latest, { start, end = start }) => Math.max(latest, end), first);
  const workers = nameWorkers(spans);
  const lanes = [...new Set(workers)].sort(new Intl.Collator('en', { numeric: true }).compare);
  const laneOf = new Map(lanes.map((name, i) => [name, i]));
  const worked = spans.reduce((sum, { start, end = last }) => sum + end - start, 0);
  return {
    lanes,
    ids: spans.map(({ id }) => id),
    lane: workers.map((name) => laneOf.get(name) ?? 0),
    start: spans.map(({ start }) => (start - first) / 1000),
    end: spans.map(({ end = last }) => (end - first) / 1000),
    seconds: (last - first) / 1000,
    busy: Math.min(1, worked / (lanes.length * (last - first) || 1)),
  };
}

function spansIn({ records }: Journal): Span[] {
  const spans = new Map<number, Span>();
  for (const record of records) {
    if (!('ask' in record || 'tell' in record)) continue;
    const { worker } = record;
    const time = Number.isFinite(record.time) ? record.time : undefined;
    if ('ask' in record) {
      if (time !== undefined) spans.set(record.ask, { id: record.ask, start: time, worker });
      continue;
    }
    const span = spans.get(record.tell);
    if (!span) continue;
    // Two machines' clocks may disagree.
    span.end = Math.max(span.start, time ?? span.start);
    span.worker = worker ?? span.worker;
  }
  return [...spans.values()];
}

/** A trial that names no worker takes the first slot that is free. `spans` are in order of start. */
function nameWorkers(spans: readonly Span[]): string[] {
  const freeAt: number[] = [];
  return spans.map(({ start, end = Infinity, worker }) => {
    if (worker !== undefined) return typeof worker === 'number' ? `worker ${worker}` : `${worker}`;
    const free = freeAt.findIndex((time) => time <= start);
    const slot = free < 0 ? freeAt.length : free;
    freeAt[slot] = end;
    return `slot ${slot + 1}`;
  });
}

import { type Provenance, shortId } from '@holdfast/core';
import { formatTime } from './text.js';

export function provenanceLine({ snapshot, name, host, time }: Omit<Provenance, 'notes'>): string {
  return `Snapshot ${shortId(snapshot)} is of the set ${name}, taken on ${host} at ${formatTime(time)}`;
}

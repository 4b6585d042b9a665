import type { Provenance } from '@holdfast/core';
import { shortId } from '@holdfast/repository';
import { formatTime } from './text.js';

export function provenanceLine({ snapshot, name, host, time }: Omit<Provenance, 'notes'>): string {
  return `Snapshot ${shortId(snapshot)} is of the set ${name}, taken on ${host} at ${formatTime(time)}`;
}

import type { PinRecord, Snapshot } from '@holdfast/repository';

/** A copy is sealed afresh, so it has another id. What it says is the same, however often and whichever way it went. */
export const identityOf = ({ name, host, time, created, tree }: Snapshot): string =>
  JSON.stringify([name, host, time, created, tree]);

/** Finds, for each id of an original, the snapshot among `copies` that stands for it. */
export function findCounterparts(originals: Snapshot[], copies: Snapshot[]): Map<string, Snapshot> {
  const unmatched = new Map<string, Snapshot[]>();
  for (const copy of copies) unmatched.set(identityOf(copy), [...(unmatched.get(identityOf(copy)) ?? []), copy]);
  const counterparts = new Map<string, Snapshot>();
  for (const original of originals) {
    const copy = unmatched.get(identityOf(original))?.shift();
    if (copy) counterparts.set(original.id, copy);
  }
  return counterparts;
}

export function pinsLacking(original: Snapshot, copy: Snapshot | undefined): PinRecord[] {
  const isCopied = ({ by, reason, time }: PinRecord) =>
    copy?.pins.some((pin) => pin.by === by && pin.reason === reason && pin.time === time);
  return original.pins.filter((pin) => !isCopied(pin));
}

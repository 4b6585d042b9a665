import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Change, diffSnapshots, diffWithDisk, updateHistory } from '@holdfast/core';
import { type Repository, selectSnapshot } from '@holdfast/repository';
import type { Sandbox } from '@holdfast/testkit';

export async function all<T>(items: AsyncIterable<T> | Iterable<T>): Promise<T[]> {
  const list: T[] = [];
  for await (const item of items) list.push(item);
  return list;
}

/** Asks as the command line does: with the history brought up to date first. */
export function ask<T>(box: Sandbox, question: (repository: Repository) => T | Promise<T>, extra = {}): Promise<T> {
  return box.open(async (repository) => {
    await updateHistory(repository);
    return question(repository);
  }, extra);
}

export const relative = (box: Sandbox, path: string): string => path.slice(box.source.length + 1);

/** Changes as `renamed a -> b`, with paths relative to the source. Without `to`, against the disk. */
export function diff(box: Sandbox, from: string, to?: string, options = {}): Promise<string[]> {
  const line = ({ change, path, from: origin }: Change) =>
    `${change} ${origin ? `${relative(box, origin)} -> ` : ''}${relative(box, path)}`;
  return ask(box, async (repository) => {
    const a = selectSnapshot(repository, from);
    const changes = to
      ? diffSnapshots(repository, a, selectSnapshot(repository, to), options)
      : diffWithDisk(repository, a, options);
    return (await all(changes)).map(line);
  });
}

/** As another machine's rotation would. */
export function dropSnapshot(box: Sandbox, id: string): void {
  rmSync(join(box.location, 'roll/snapshots', id), { force: true });
  rmSync(join(box.location, 'snapshots', id));
}

import type { Repository } from '@holdfast/repository';
import { MARKER_KEY, packKey, readKeys, readMarker, repositoryId, shortId } from '@holdfast/repository';
import type { Census } from '../prune/census.js';
import { readLostTrees } from '../prune/lost-trees.js';
import type { Problem } from './problem.js';

export async function markerIsSound(repository: Repository, signal: AbortSignal | undefined): Promise<boolean> {
  const marker = await readMarker(repository.storage, signal);
  return typeof marker === 'object' && marker.id === repositoryId(repository.master);
}

/** What is wrong with anything but the contents of packs. */
export async function checkSmallObjects(
  repository: Repository,
  census: Census,
  signal: AbortSignal | undefined,
): Promise<Problem[]> {
  const { view, survey } = census;
  const problems: Problem[] = [];
  const add = (kind: Problem['kind'], key: string, message: string) => problems.push({ kind, key, message });
  if (!(await markerIsSound(repository, signal))) add('marker', MARKER_KEY, `${MARKER_KEY} is missing or damaged.`);
  for (const { id, intact } of await readKeys(repository.storage, signal)) {
    if (!intact) add('key', `keys/${id}`, `Key ${shortId(id)} is damaged.`);
  }
  for (const { key, message } of view.damagedSnapshots) add('snapshot', key, message);
  for (const { key, message } of view.damagedPins) add('pin', key, message);
  const lists = [...survey.damaged.map(({ key }) => key), ...(await readLostTrees(repository, signal)).damaged];
  for (const key of lists) if (!key.startsWith('packs/')) add('index', key, `${key} is damaged.`);
  for (const id of survey.absentPacks) add('pack', packKey(id), `${packKey(id)} is in the index, but is gone.`);
  return problems;
}

import { Catalog } from '@holdfast/catalog';
import type { CatalogView } from '@holdfast/repository';
import { threadSetup } from '@holdfast/system';
import { type FindOptions, findFiles } from './find.js';
import { repositoryStats } from './stats.js';

const { path, location } = threadSetup<{ path: string; location: string }>();

/** The catalog is opened for each question, since another process may have rebuilt it in between. */
function ask<T>(question: (view: CatalogView) => T): T {
  using catalog = Catalog.reader(path);
  return question({ location, catalog, damagedSnapshots: [] });
}

export const catalogTasks = {
  find: (options: FindOptions) => ask((view) => findFiles(view, options)),
  stats: (_: null) => ask((view) => repositoryStats(view)),
};

export type CatalogTasks = typeof catalogTasks;

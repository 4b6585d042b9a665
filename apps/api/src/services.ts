import { type Access, type Job, jobOfSet, LiveRepository, RunQueue, repositoryLocation } from '@holdfast/jobs';
import { HoldfastError } from '@holdfast/system';

/** What a request means by its `job` and `name`. */
export interface Scope {
  /** The job whose settings reach the repository. */
  job: Job | undefined;
  /** The backup set, if the request narrows to one. */
  name: string | undefined;
  repository: LiveRepository;
}

/** What the routes share: the configuration, the queue of runs, and each repository, opened when first asked for. */
export class Services implements AsyncDisposable {
  readonly access: Access;
  readonly runs: RunQueue;
  readonly restoreRoot: string | undefined;
  readonly #repositories = new Map<string, LiveRepository>();

  constructor(access: Access, restoreRoot: string | undefined) {
    this.access = access;
    this.restoreRoot = restoreRoot;
    this.runs = new RunQueue(access);
    this.runs.listen(({ type }) => {
      if (type === 'ended') for (const repository of this.#repositories.values()) void repository.refresh();
    });
  }

  job(name: string): Job {
    const job = this.access.config.jobs.find((one) => one.name === name);
    if (job) return job;
    throw new HoldfastError('not-found', `There is no job named "${name}".`, 'GET /v1/jobs lists them.');
  }

  scope(request: { job?: string; name?: string }): Scope {
    const named = request.job === undefined ? undefined : this.job(request.job);
    const job = named ?? jobOfSet(this.access.config, request.name);
    const reaching = job ?? this.#onlyWay();
    const location = repositoryLocation(this.access, reaching);
    const repository = this.#repositories.get(location) ?? new LiveRepository(this.access, reaching);
    this.#repositories.set(location, repository);
    return { job: reaching, name: request.name ?? named?.setName, repository };
  }

  /** Where only the jobs name a repository, and all the same one, a request need not name a job. */
  #onlyWay(): Job | undefined {
    const { jobs, repository } = this.access.config;
    const locations = new Set(jobs.map((job) => job.repository.location));
    return repository.location === undefined && locations.size === 1 && !locations.has(undefined) ? jobs[0] : undefined;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.runs[Symbol.asyncDispose]();
    await Promise.all([...this.#repositories.values()].map((repository) => repository[Symbol.asyncDispose]()));
  }
}

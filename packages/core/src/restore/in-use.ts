import { type BigIntStats, existsSync, lstatSync, readdirSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, parse, sep } from 'node:path';
import type { FileInUse, Repository } from '@holdfast/repository';
import { attempt, defaultRepository, fsPath, identityOf, ownFiles, textOf } from '@holdfast/system';

/** Where Linux gives up on a loop of links. */
const MAX_LINKS = 40;

const WORDS: Record<FileInUse['role'], string> = {
  password: 'a password',
  key: 'a key or sign-in settings',
  token: 'a token',
  configuration: 'its configuration',
  repository: "a repository's keys",
};

interface Step {
  path: string;
  stat: BigIntStats;
}

const lookAt = (path: string): BigIntStats | undefined => attempt(() => lstatSync(fsPath(path), { bigint: true }));

const namesIn = (path: string): string[] => path.slice(parse(path).root.length).split(sep === '/' ? '/' : /[\\/]/);

/**
 * Every link that opening a path goes through, then the file itself. Of a file that is missing, only links that lead
 * nowhere count: they may lead to a drive that is unplugged.
 */
function stepsTo(path: string): Step[] {
  const links: Step[] = [];
  let at = isAbsolute(path) ? parse(path).root : (attempt(() => process.cwd()) ?? '.');
  let stat: BigIntStats | undefined;
  for (const names = namesIn(path); names.length > 0 && links.length <= MAX_LINKS; ) {
    const next = join(at, names.shift()!);
    stat = lookAt(next);
    if (!stat) break;
    const target = stat.isSymbolicLink() && attempt(() => textOf(readlinkSync(fsPath(next), 'buffer')));
    if (target) {
      links.push({ path: next, stat });
      names.unshift(...namesIn(target));
      if (isAbsolute(target)) at = parse(target).root;
    } else at = next;
  }
  return stat ? [...links, { path: at, stat }] : links.filter((link) => !existsSync(fsPath(link.path)));
}

/**
 * The files without which the backups could not be opened again. They go by identity, so it does not matter through
 * which link, mount or spelling one is reached.
 */
export class FilesInUse {
  /** By identity, and by real path for one that is saved anew meanwhile or lies on a disk with no inode numbers. */
  readonly #roles = new Map<string, FileInUse['role']>();
  readonly #inodes = new Set<number>();
  readonly #repositories = new Set<string>();

  constructor({ folders, filesInUse }: Pick<Repository, 'folders' | 'filesInUse'>) {
    const { password, token, configuration } = ownFiles(folders);
    const usual: FileInUse[] = [
      { path: password, role: 'password' },
      { path: token, role: 'token' },
      { path: configuration, role: 'configuration' },
      { path: defaultRepository(folders), role: 'repository' },
    ];
    for (const { path, role } of [...filesInUse, ...usual]) {
      if (role === 'repository') this.#addRepository(path);
      else this.#add(path, role);
    }
  }

  /** Whether a folder is a repository that any job uses. */
  isRepository(folder: string): boolean {
    const stat = attempt(() => statSync(fsPath(folder), { bigint: true }));
    return stat !== undefined && this.#repositories.has(identityOf(stat));
  }

  /** The repository that a path is, or lies in. */
  repositoryAround(path: string): string | undefined {
    const real = attempt(() => textOf(realpathSync.native(fsPath(path), 'buffer'))) ?? path;
    if (this.isRepository(real)) return real;
    return dirname(real) === real ? undefined : this.repositoryAround(dirname(real));
  }

  /** Why what stands at a path must stay, if it must. Its inode number, which may be rounded, spares most paths a look. */
  reasonToKeep(path: string, { ino }: { ino: number | bigint }): string | undefined {
    const stat = this.#inodes.has(Number(ino)) ? lookAt(path) : undefined;
    const role = this.#roles.get(path) ?? (stat && this.#roles.get(identityOf(stat)));
    return role && `Holdfast needs it for ${WORDS[role]}`;
  }

  #add(file: string, role: FileInUse['role']): void {
    for (const { path, stat } of stepsTo(file)) {
      if (stat.isDirectory()) continue;
      this.#roles.set(path, role);
      if (stat.ino === 0n) continue;
      this.#roles.set(identityOf(stat), role);
      this.#inodes.add(Number(stat.ino));
    }
  }

  /** A folder with no keys is no repository, and one may be restored into it. */
  #addRepository(folder: string): void {
    const keys = join(folder, 'keys');
    const names = attempt(() => readdirSync(fsPath(keys))) ?? [];
    for (const path of [keys, ...names.map((name) => join(keys, name))]) this.#add(path, 'repository');
    const stat = names.length > 0 ? attempt(() => statSync(fsPath(folder), { bigint: true })) : undefined;
    if (stat?.ino) this.#repositories.add(identityOf(stat));
  }
}

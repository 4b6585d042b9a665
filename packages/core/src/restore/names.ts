import { closeSync, existsSync, openSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fsPath } from '@holdfast/system';

const RESERVED = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?$/i;

/** Why a name must not be created on a platform, if it must not. */
export function nameObstacle(name: string, platform: string = process.platform): string | undefined {
  if (name === '' || name === '.' || name === '..' || /[/\0]/.test(name))
    return 'its name would lead out of its folder';
  if (platform !== 'win32') return undefined;
  if (/[\\:*?"<>|\x01-\x1f]|[. ]$/.test(name) || !name.isWellFormed()) return 'Windows does not allow its name';
  return RESERVED.test(name) ? 'Windows reserves its name' : undefined;
}

/** In a folder with more names than this, asking the disk once is cheaper than remembering them all. */
const MANY_NAMES = 4096;

/** Notices names in one folder that the disk would take for the same name. */
export class Twins {
  readonly #folder: string;
  readonly #mayProbe: boolean;
  readonly #seen = new Map<string, string>();
  readonly #blind: { case?: boolean; form?: boolean } = {};

  constructor(folder: string, mayProbe: boolean) {
    this.#folder = folder;
    this.#mayProbe = mayProbe;
  }

  /** Remembers a name, and gives the earlier one that it would collide with. */
  add(name: string, isFile = false): string | undefined {
    const twin = this.twinOf(name);
    // Folders and links are always remembered: one name for two of them could lead out of the target.
    const harmless = isFile && this.#seen.size >= MANY_NAMES && !this.#isBlindTo('case') && !this.#isBlindTo('form');
    if (twin === undefined && !harmless) this.#seen.set(fold(name), name);
    return twin;
  }

  twinOf(name: string): string | undefined {
    const earlier = this.#seen.get(fold(name));
    if (earlier === undefined || earlier === name) return earlier;
    return this.#isBlindTo(earlier.normalize() === name.normalize() ? 'form' : 'case') ? earlier : undefined;
  }

  #isBlindTo(kind: 'case' | 'form'): boolean {
    this.#blind[kind] ??= this.#probe(kind === 'case' ? ['a', 'A'] : ['\u00e9', 'e\u0301']);
    return this.#blind[kind];
  }

  #probe([one, other]: [string, string]): boolean {
    const usually = process.platform === 'win32' || process.platform === 'darwin';
    if (!this.#mayProbe) return usually;
    const stem = join(this.#folder, `.holdfast-${crypto.randomUUID()}-`);
    try {
      closeSync(openSync(fsPath(stem + one), 'wx', 0o600));
      const blind = existsSync(fsPath(stem + other));
      rmSync(fsPath(stem + one));
      return blind;
    } catch {
      return usually;
    }
  }
}

function fold(name: string): string {
  return /[^\0-\x7f]/.test(name) ? name.normalize().toUpperCase().toLowerCase() : name.toLowerCase();
}

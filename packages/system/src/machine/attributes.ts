import { createRequire } from 'node:module';
import { compareNames } from '../paths/bytes.js';
import { isWindows } from '../paths/tree-path.js';

export interface Attribute {
  name: string;
  value: Buffer;
}

type Binding = typeof import('@napi-rs/xattr');
let binding: Binding | null | undefined;

function load(): Binding | null {
  if (binding !== undefined) return binding;
  try {
    binding = isWindows ? null : (createRequire(import.meta.url)('@napi-rs/xattr') as Binding);
  } catch {
    binding = null;
  }
  return binding;
}

/** Why this path's extended attributes are out of reach, if they are. None of the calls follows a symbolic link. */
export function attributeObstacle(path: string): string | undefined {
  if (!load()) return isWindows ? 'Windows has none' : 'the native module @napi-rs/xattr is missing';
  return path.isWellFormed() ? undefined : 'the path is not UTF-8';
}

/** The binding's errors carry the system's words, then `(os error N)`. */
function plainError(error: unknown): Error {
  return new Error((error as Error).message.replace(/ \(os error \d+\)/, '').toLowerCase());
}

export function readAttributes(path: string): Attribute[] | undefined {
  try {
    const names = load()!.listAttributesSync(path);
    if (names.length === 0) return undefined;
    return names.sort(compareNames).map((name) => {
      const value = binding!.getAttributeSync(path, name);
      if (!value) throw new Error(`${name} cannot be read`);
      return { name, value };
    });
  } catch (error) {
    if (/not supported|not implemented|no such file/i.test((error as Error).message)) return undefined;
    throw plainError(error);
  }
}

export function writeAttribute(path: string, { name, value }: Attribute): void {
  try {
    load()!.setAttributeSync(path, name, value);
  } catch (error) {
    throw plainError(error);
  }
}

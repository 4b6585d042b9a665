import type { Repository } from '../opening/repository.js';
import { readFile } from './content.js';
import type { Snapshot } from './select.js';

export interface FilePreview {
  /** Null if the file is not text. It may hold control characters. */
  text: string | null;
  /** Whether the file goes on beyond the text. */
  truncated: boolean;
}

/** The start of a file as text: UTF-8, or UTF-16 where it has a byte order mark. */
export async function previewFile(
  repository: Repository,
  snapshot: Snapshot,
  path: string,
  { bytes = 256 * 1024, signal }: { bytes?: number; signal?: AbortSignal } = {},
): Promise<FilePreview> {
  const range = { offset: 0, length: bytes + 1 };
  const pieces: Buffer[] = [];
  for await (const piece of readFile(repository, snapshot, path, { range, signal })) pieces.push(piece);
  const start = Buffer.concat(pieces);
  const truncated = start.length > bytes;
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[start.toString('hex', 0, 2)] ?? 'utf-8';
  const text = new TextDecoder(encoding).decode(start.subarray(0, bytes), { stream: truncated });
  return { text: text.includes('\0') ? null : text, truncated };
}

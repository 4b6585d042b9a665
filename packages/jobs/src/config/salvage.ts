import { readTextFile } from '@holdfast/system';
import { parse, stringify, TomlError } from 'smol-toml';
import type { Job } from './config.js';
import { CONFIG_FILE } from './load.js';
import { parseTomlConfig } from './toml.js';

/** As much of a job as it takes to tell somebody how it ended. */
export type Recipient = Pick<Job, 'name' | 'webhook' | 'desktop'>;

const MAX_DROPPED_LINES = 100;

/** Drops each line that is not TOML. A broken heading becomes another, or its keys would join the table above. */
function parseAround(text: string): Record<string, unknown> {
  const lines = text.split('\n');
  for (let dropped = 0; dropped < MAX_DROPPED_LINES; dropped++) {
    try {
      return parse(lines.join('\n'), { maxDepth: 20 });
    } catch (error) {
      if (!(error instanceof TomlError)) break;
      // A bracket or quote that is left open is noticed only further down.
      const at = lines.findLastIndex((line, index) => index < error.line && line.trim() !== '');
      const unclosed = lines.findLastIndex((line, index) => index < at && /=\s*\[[^\]]*$/.test(line));
      const isInList = unclosed >= 0 && !lines.slice(unclosed, at).some((line) => line.includes(']'));
      const culprit = isInList ? unclosed : at;
      lines[culprit] = /^\s*\[/.test(lines[culprit] ?? '') ? `[dropped-${dropped}]` : '';
    }
  }
  return {};
}

/** The jobs of a file that has a mistake in it, with their webhooks where those can still be made out. */
export function salvageRecipients(path: string, names: readonly string[]): Recipient[] {
  let top: Record<string, unknown> = {};
  try {
    top = parseAround(readTextFile(path, CONFIG_FILE));
  } catch {
    // The run reports why the file cannot be read.
  }
  const tables = Object(top.jobs) as Record<string, object>;
  return (names.length > 0 ? names : Object.keys(tables)).map((name) => {
    const { webhook, desktop } = { ...top, ...tables[name] } as Record<string, unknown>;
    try {
      const alone = stringify({ jobs: { job: { sources: '.', webhook, desktop } } });
      return { ...parseTomlConfig(alone, path).jobs[0], name };
    } catch {
      return { name };
    }
  });
}

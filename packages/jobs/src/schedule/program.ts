import { realpathSync } from 'node:fs';
import { basename, delimiter, isAbsolute, join } from 'node:path';
import { attempt } from '@holdfast/system';
import type { ScheduleStep, Surroundings } from './system-scheduler.js';

/** The folder of one version, under a manager whose Node is a single file that runs from anywhere. */
const MANAGED = /[\\/]\.?(nvm|fnm|volta|asdf|mise|nodenv|nvs|n|pnpm)[\\/]([^\\/]+[\\/]){0,3}v?\d+\.\d+\.\d+[\\/]/i;
/** The same where Node needs the libraries around it. */
const PACKAGED = /\/Cellar\/[^/]+\/[^/]+\/|^\/snap\/[^/]+\/\d+\/|^\/(nix|gnu)\/store\//;
const FLEETING = /multishell|node_modules/i;

export interface LastingProgram {
  program: string[];
  steps: ScheduleStep[];
  warnings: string[];
}

const isVersioned = (path: string): boolean => MANAGED.test(path) || PACKAGED.test(path);

function realPath(path: string): string | undefined {
  return attempt(() => realpathSync(path));
}

/** A link to the same Node that its manager moves on at an upgrade. */
function lastingLink(node: string, { env }: Surroundings): string | undefined {
  const real = realPath(node);
  if (!real) return undefined;
  return [
    ...(env.PATH ?? '').split(delimiter).map((folder) => join(folder, basename(node))),
    real.replace(/\/Cellar\/([^/]+)\/[^/]+\//, '/opt/$1/'),
    real.replace(/^(\/snap\/[^/]+)\/\d+\//, '$1/current/'),
  ].find((path) => isAbsolute(path) && !isVersioned(path) && !FLEETING.test(path) && realPath(path) === real);
}

/** The words that start Holdfast, with no path in them that goes when a version manager removes a version of Node. */
export function lastingProgram([node = '', ...rest]: readonly string[], where: Surroundings): LastingProgram {
  const steps: ScheduleStep[] = [];
  let lasting = isVersioned(node) ? lastingLink(node, where) : node;
  // A copy would not help a Holdfast that goes with the original.
  if (!lasting && MANAGED.test(node) && !rest.some(isVersioned)) {
    lasting = join(where.folders.state, 'node', basename(node));
    steps.push({ action: 'copy', from: node, path: lasting });
  }
  const program = [lasting ?? node, ...rest];
  const warnings: string[] = [];
  if (program.some((word) => /[\\/](_npx|dlx)[\\/]/.test(word))) {
    warnings.push(
      'Holdfast is running from a temporary download. Install it with `npm install -g`, then schedule again.',
    );
  } else if (program.some(isVersioned)) {
    const next = rest.some(isVersioned)
      ? 'Install Holdfast outside it, as with `npm install -g --prefix ~/.local`'
      : 'Put a lasting link to Node on your PATH';
    warnings.push(
      `${program.findLast(isVersioned)} is in the folder of one version, and the schedule stops when that is removed. ${next}, then schedule again.`,
    );
  }
  return { program, steps, warnings };
}

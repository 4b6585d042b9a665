import type { Progress } from '@holdfast/system';
import { formatBytes, formatDuration, formatNumber } from './text.js';

const RATE_WINDOW_MS = 10_000;

/** Puts progress in words, with the rate of the last few seconds and the time left at that rate. */
export class ProgressLine {
  #phase = '';
  #samples: { at: number; bytes: number }[] = [];

  describe({ phase, files, totalFiles, bytes, totalBytes }: Progress, now = performance.now()): string {
    if (phase !== this.#phase) this.#samples = [];
    this.#phase = phase;
    const parts: string[] = [];
    if (files !== undefined)
      parts.push(`${formatNumber(files)}${totalFiles ? ` of ${formatNumber(totalFiles)}` : ''} files`);
    if (bytes !== undefined) {
      parts.push(formatBytes(bytes) + (totalBytes ? ` of ${formatBytes(totalBytes)}` : ''));
      this.#samples.push({ at: now, bytes });
      while (this.#samples.length > 2 && now - this.#samples[0]!.at > RATE_WINDOW_MS) this.#samples.shift();
      const first = this.#samples[0]!;
      const rate = now - first.at >= 300 ? ((bytes - first.bytes) * 1000) / (now - first.at) : 0;
      if (rate > 0) parts.push(`${formatBytes(rate)}/s`);
      if (rate > 0 && totalBytes && totalBytes > bytes)
        parts.push(`${formatDuration((totalBytes - bytes) / rate)} left`);
    }
    return `${phase[0]!.toUpperCase()}${phase.slice(1)}${parts.length > 0 ? `: ${parts.join(', ')}` : '…'}`;
  }
}

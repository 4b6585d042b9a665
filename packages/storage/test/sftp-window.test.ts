import { expect, test } from 'vitest';
import { Window } from '../src/sftp/window.js';

/** Keeps a simulated line busy for two minutes, and tells how its second minute went. */
async function simulate(bytesPerSecondAt, roundTrip) {
  let [now, freeAt, moved, longestQueue] = [0, 0, 0, 0];
  const window = new Window(() => now);
  const answers = [];
  (async () => {
    for (;;) {
      const bytes = window.slice;
      const leave = await window.enter(bytes);
      freeAt = Math.max(freeAt, now) + (bytes * 1000) / bytesPerSecondAt(now);
      if (now > 60_000) longestQueue = Math.max(longestQueue, freeAt - now);
      answers.push({ at: freeAt + roundTrip, bytes, leave });
    }
  })();
  while (now < 120_000) {
    await new Promise(process.nextTick);
    const { at, bytes, leave } = answers.shift();
    now = at;
    if (now > 60_000) moved += bytes;
    leave();
  }
  return { longestQueue, use: moved / 60 / bytesPerSecondAt(now) };
}

test.each([
  ['64 kbit/s', () => 8000, 300],
  ['1 Mbit/s', () => 125_000, 300],
  ['1 Mbit/s by satellite', () => 125_000, 1500],
  ['100 Mbit/s', () => 12_500_000, 100],
  ['100 Mbit/s that falls to 1', (now) => (now < 5000 ? 12_500_000 : 125_000), 100],
])('a line of %s is kept full, and its queue short', async (_, speed, roundTrip) => {
  const { longestQueue, use } = await simulate(speed, roundTrip);
  expect(use).toBeGreaterThan(0.9);
  expect(longestQueue).toBeLessThan(3000);
});

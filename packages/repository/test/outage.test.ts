import { once } from 'node:events';
import { FaultyStorage, Sandbox, writeTree } from '@holdfast/testkit';
import { expect, test } from 'vitest';

/** From one write on, no call answers until its signal aborts, as with a server that is down. */
function outageAt(folder, onOutage) {
  let down = false;
  const stall = async (signal) => {
    if (!down) return;
    if (!signal?.aborted) await (signal ? once(signal, 'abort') : new Promise(() => {}));
    throw signal.reason;
  };
  return (inner) =>
    Object.assign(new FaultyStorage(inner), {
      async put(key, data, options) {
        down ||= key.startsWith(folder);
        if (down) setImmediate(onOutage);
        await stall(options?.signal);
        return inner.put(key, data, options);
      },
      delete: (key, options) => stall(options?.signal).then(() => inner.delete(key, options)),
    });
}

test.each(['locks/', 'packs/', 'snapshots/'])('an interruption does not wait out an outage at %s', async (folder) => {
  const box = await new Sandbox().init();
  writeTree(box.source, { file: 'text' });
  const stopper = new AbortController();
  const wrapStorage = outageAt(folder, () => stopper.abort());
  await expect(box.backup({ signal: stopper.signal }, { wrapStorage })).rejects.toMatchObject({ code: 'interrupted' });
});

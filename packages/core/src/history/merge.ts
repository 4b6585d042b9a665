import type { HistoryWriter, Name } from '@holdfast/catalog';
import type { Entry, Trees } from '@holdfast/repository';
import { childPath, compareNames } from '@holdfast/system';
import { cutsOf } from './cuts.js';
import { factsOf, fromName, isFolder, markOf, toName } from './facts.js';

interface Folder {
  path: string;
  tree: Buffer;
  /** The tip has no such folder, so there is nothing to compare with. */
  fresh: boolean;
  /** Its tree at the tip, if that is known. */
  tipTree: Buffer | undefined;
}

/**
 * Records how a tree differs from the set's tip. It compares with the tip's trees where they are at hand, and with the
 * catalog's own rows where they are not, as after a prune.
 */
export function mergeTree(writer: HistoryWriter, trees: Trees, root: Buffer, tipTree: Buffer | undefined): void {
  const open = [mergeFolder(writer, trees, { path: '/', tree: root, fresh: false, tipTree })];
  for (let level = open.at(-1); level; level = open.at(-1)) {
    const step = level.next();
    if (step.done) open.pop();
    else open.push(mergeFolder(writer, trees, step.value));
  }
}

function* outlinesOf(entries: readonly Entry[]): ReturnType<HistoryWriter['before']> {
  for (const facts of entries.map(factsOf)) yield [facts.name, facts.digest, markOf(facts)];
}

/** Gives the subfolders that differ. They wait for the end of a batch, so that new rows arrive in key order. */
function* mergeFolder(writer: HistoryWriter, trees: Trees, folder: Folder): Generator<Folder> {
  const { path, tree, fresh, tipTree } = folder;
  const dir = writer.dir(toName(path));
  const [left, came] = (tipTree && trees.differing(tipTree, tree)) ?? [];
  const before = fresh ? undefined : left ? outlinesOf(left) : writer.before(dir);
  const tipTrees = new Map(left?.flatMap(({ name, type, content }) => (type === 'dir' ? [[name, content]] : [])));
  const close = (name: Name, staysFolder: boolean): boolean => {
    const wasFolder = isFolder({ type: writer.close(dir, name) ?? 0 });
    if (wasFolder && !staysFolder) writer.closeBeneath(toName(childPath(path, fromName(name))));
    return wasFolder;
  };
  let old = before?.next().value;
  for (const batch of came ? [came] : trees.batchesSync(tree)) {
    const subfolders: Folder[] = [];
    for (const entry of batch) {
      for (; old && compareNames(fromName(old[0]), entry.name) < 0; old = before!.next().value) close(old[0], false);
      const facts = factsOf(entry);
      const mark = markOf(facts);
      let wasFolder = false;
      let sameDigest = false;
      if (old && fromName(old[0]) === entry.name) {
        sameDigest = old[1] === facts.digest;
        const unchanged = sameDigest && old[2] === mark;
        old = before!.next().value;
        if (unchanged) continue;
        wasFolder = close(facts.name, entry.type === 'dir');
      }
      writer.open(dir, facts, mark);
      if (entry.type !== 'dir') {
        const cuts = cutsOf(entry.content);
        if (cuts) writer.keepCuts(facts.digest, cuts);
      } else if (!(wasFolder && sameDigest)) {
        const { name, content } = entry;
        subfolders.push({ path: childPath(path, name), tree: content, fresh: !wasFolder, tipTree: tipTrees.get(name) });
      }
    }
    yield* subfolders;
  }
  for (; old; old = before!.next().value) close(old[0], false);
}

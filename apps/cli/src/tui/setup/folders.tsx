import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { existsAsWritten, HoldfastError, resolveTypedPath } from '@holdfast/system';
import { type ReactNode, useState } from 'react';
import { counted } from '../../output/text.js';
import { AskPath, backKey, type Question, questionLines } from '../ui/ask.js';
import { Frame } from '../ui/frame.js';
import { dim, good, warn } from '../ui/line.js';
import { useList } from '../ui/list.js';
import { foldersIn } from '../ui/path-field.js';
import { useSurface } from '../ui/surface.js';
import { homely } from '../ui/words.js';

const ANOTHER = '';

function suggestions(): string[] {
  const home = homedir();
  const inHome = foldersIn(home).filter((name) => !name.startsWith('.'));
  return [...inHome.map((name) => join(home, name)), home, ...(existsAsWritten('.') ? [process.cwd()] : [])];
}

export function AskFolders(props: Question & { initial: string[]; onAnswer: (sources: string[]) => void }): ReactNode {
  const { width, height } = useSurface();
  const [chosen, setChosen] = useState(props.initial);
  const [offered, setOffered] = useState(() => [...new Set([...props.initial, ...suggestions(), ANOTHER])]);
  const [typing, setTyping] = useState(false);
  const head = questionLines(props, width);
  const list = useList(offered, Math.max(1, height - head.length), offered);
  const path = list.current!;

  if (typing) {
    const add = (text: string): void => {
      const typed = resolveTypedPath(text);
      if (!existsSync(typed)) throw new HoldfastError('usage', `There is nothing at ${typed}.`, 'Tab completes names.');
      setChosen([...new Set([...chosen, typed])]);
      setOffered([...new Set([typed, ...offered])]);
      setTyping(false);
    };
    const question = { question: 'Which other folder or file?', detail: 'Type its path. ~ is your home folder.' };
    return <AskPath {...props} {...question} label="Path" onAnswer={add} onBack={() => setTyping(false)} />;
  }
  const toggle = (): void => {
    if (path === ANOTHER) setTyping(true);
    else setChosen(chosen.includes(path) ? chosen.filter((other) => other !== path) : [...chosen, path]);
  };
  const accept = (): void => (path === ANOTHER ? setTyping(true) : props.onAnswer(chosen.length > 0 ? chosen : [path]));
  const note = (one: string) =>
    one === homedir() ? dim('  your whole home folder') : existsSync(one) ? '' : warn('  not found on this machine');
  return (
    <Frame
      title={props.title}
      corner={dim(props.corner ?? '')}
      status={dim(
        chosen.length > 0
          ? `${counted(chosen.length, 'folder')} chosen`
          : 'With none ticked, Enter takes the one at the cursor.',
      )}
      lines={[
        ...head,
        ...list.lines(width, (one) =>
          one === ANOTHER
            ? '    Another folder…'
            : [chosen.includes(one) ? good('[x] ') : '[ ] ', homely(one), note(one)],
        ),
      ]}
      keys={[
        { keys: [' '], hint: 'tick', help: 'Tick or untick a folder', run: toggle },
        { keys: ['enter'], hint: 'continue', help: 'Go on with the ticked folders', run: accept },
        { keys: ['a'], hint: 'add another', help: 'Type the path of another folder', run: () => setTyping(true) },
        ...list.bindings,
        backKey(props),
      ]}
    />
  );
}

import type { ReactNode } from 'react';
import type { Binding } from '../terminal/keyboard.js';
import { Frame } from './frame.js';
import { type Line, strong } from './line.js';
import { useScroll } from './list.js';
import { useSurface } from './surface.js';
import { paragraph } from './words.js';

interface ConfirmProps {
  title: string;
  /** Names what will be acted on. */
  question: string;
  detail: string;
  /** What `y` does, in a word or two. */
  verb: string;
  /** Gives the screen to show next, if any. */
  onYes: () => ReactNode;
}

/** Only `y` says yes. */
export function Confirm({ title, question, detail, verb, onYes }: ConfirmProps): ReactNode {
  const { width, back, replace } = useSurface();
  const keys: Binding[] = [
    { keys: ['y'], hint: `yes, ${verb}`, help: `Yes, ${verb}`, run: () => replace(onYes()) },
    { keys: ['n', 'enter'], shown: 'n/Enter', hint: 'no', help: 'No, change nothing', run: back },
  ];
  return (
    <Frame
      title={title}
      keys={keys}
      lines={['', ...paragraph(question, width, strong), '', ...paragraph(detail, width)]}
    />
  );
}

/** A page of text to read. */
export function Page({ title, lines }: { title: string; lines: (width: number) => Line[] }): ReactNode {
  const { width, height } = useSurface();
  const scroll = useScroll(lines(width), height);
  return <Frame title={title} keys={scroll.bindings} lines={scroll.lines} status={scroll.place} />;
}

import { type ErrorReport, toHoldfastError } from '@holdfast/system';
import { type ReactNode, useState } from 'react';
import type { Binding } from '../terminal/keyboard.js';
import { type Field, useField } from './field.js';
import { Frame } from './frame.js';
import { dim, fit, type Line, lineWidth, strong, warn } from './line.js';
import { useList } from './list.js';
import { usePathField } from './path-field.js';
import { useSurface } from './surface.js';
import { errorLines, paragraph } from './words.js';

export interface Question {
  title: string;
  corner?: string;
  question: string;
  detail?: string;
  warning?: string | undefined;
  /** Takes the place of going back a screen. */
  onBack?: (() => void) | undefined;
}

export function questionLines({ question, detail, warning }: Question, width: number): Line[] {
  return [
    '',
    ...paragraph(question, width, strong),
    ...(detail ? paragraph(detail, width) : []),
    ...(warning ? ['', ...paragraph(warning, width, warn)] : []),
    '',
  ];
}

export const backKey = ({ onBack }: Question): Binding | undefined =>
  onBack && { keys: ['escape'], hint: 'back', help: 'Go back a step', run: onBack };

export interface Choice {
  label: string;
  note?: string;
  choose: () => void;
}

export function AskChoice(
  props: Question & { choices: Choice[]; start?: number; keys?: Binding[]; footer?: Line[]; loading?: boolean },
): ReactNode {
  const { width, height } = useSurface();
  const { choices, footer = [] } = props;
  const head = questionLines(props, width);
  const list = useList(choices, Math.max(1, height - head.length), undefined, () => props.start ?? 0);
  const labelWidth = Math.max(...choices.map(({ label }) => lineWidth(label))) + 3;
  return (
    <Frame
      title={props.title}
      corner={dim(props.corner ?? '')}
      loading={props.loading}
      lines={[
        ...head,
        ...list.lines(width, ({ label, note = '' }) => [fit(label, labelWidth), dim(note)]),
        '',
        ...footer,
      ]}
      keys={[
        { keys: ['enter'], hint: 'choose', help: 'Choose this', run: () => list.current?.choose() },
        ...list.bindings,
        ...(props.keys ?? []),
        backKey(props),
      ]}
    />
  );
}

interface TextQuestion extends Question {
  label: string;
  /** Stands until something is typed. */
  suggested?: string;
  /** Throws to refuse the answer, and says why. */
  onAnswer: (text: string) => void;
}

function AskText({
  field,
  secret,
  below = [],
  ...props
}: TextQuestion & { field: Field; secret?: boolean; below?: Line[] }): ReactNode {
  const { width } = useSurface();
  const [problem, setProblem] = useState<ErrorReport>();
  const accept = (): void => {
    try {
      if (field.value.trim() !== '') props.onAnswer(field.value);
    } catch (error) {
      setProblem(toHoldfastError(error).toJSON());
      // What cannot be seen cannot be mended.
      if (secret) field.set('');
    }
  };
  const refusal = problem ? [...errorLines(problem, width), ''] : [];
  return (
    <Frame
      title={props.title}
      corner={dim(props.corner ?? '')}
      onText={field.onText}
      keys={[
        { keys: ['enter'], hint: 'continue', help: 'Accept what is typed', run: accept },
        ...field.bindings,
        backKey(props),
      ]}
      lines={[...questionLines(props, width), field.line(props.label, width, secret), '', ...refusal, ...below]}
    />
  );
}

export interface Offer {
  value: string;
  note: string;
}

/** The arrows put each of the `offers` in the field. */
export function AskPath({ offers = [], ...props }: TextQuestion & { offers?: Offer[] }): ReactNode {
  const { height } = useSurface();
  const field = usePathField(props.suggested);
  const at = offers.findIndex(({ value }) => value === field.value);
  const take = (key: string): void =>
    field.set(offers.at(key === 'up' ? Math.max(0, at) - 1 : (at + 1) % offers.length)!.value);
  const arrows = ['down', 'up'].map((key) => ({
    keys: [key],
    hint: key === 'down' ? 'next in the list' : undefined,
    help: key === 'down' ? 'Take the next in the list' : 'Take the one before',
    run: () => take(key),
  }));
  const below =
    field.matches.length > 0
      ? field.matches.slice(0, height).map((name) => dim(`  ${name}/`))
      : offers.map(({ value, note }, row): Line => [row === at ? '› ' : '  ', value, dim(`  ${note}`)]);
  const bindings = [...(offers.length > 0 ? arrows : []), ...field.bindings];
  return <AskText {...props} field={{ ...field, bindings }} below={below} />;
}

export function AskSecret(props: TextQuestion): ReactNode {
  return <AskText {...props} field={useField()} secret />;
}

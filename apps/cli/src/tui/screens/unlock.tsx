import { type ReactNode, useEffect, useState } from 'react';
import type { Place } from '../state/place.js';
import { useStore } from '../state/store.js';
import { useField } from '../ui/field.js';
import { Frame } from '../ui/frame.js';
import { bad, dim, strong } from '../ui/line.js';
import { useSurface } from '../ui/surface.js';
import { homely, paragraph } from '../ui/words.js';

/** Asks until the password opens the repository. */
export function Unlock({ place }: { place: Place }): ReactNode {
  const { width, back } = useSurface();
  const { state, problem } = useStore(place);
  const field = useField();
  const [tried, setTried] = useState(false);
  const settled = state === 'open' || state === 'away';
  useEffect(() => {
    if (settled) back();
  });
  const submit = (): void => {
    if (!field.value) return;
    void place.refresh(field.value);
    field.set('');
    setTried(true);
  };
  const wrong = tried
    ? 'That password is wrong. Try again.'
    : 'The password that was given is wrong. Type the right one.';
  return (
    <Frame
      title="Password"
      loading={state !== 'locked'}
      onText={state === 'locked' ? field.onText : undefined}
      keys={[{ keys: ['enter'], hint: 'unlock', help: 'Open the backup', run: submit }, ...field.bindings]}
      lines={[
        '',
        ...paragraph(`Type the password of the backup at ${homely(place.location)}.`, width, strong),
        '',
        field.line('Password', width, true),
        '',
        state !== 'locked' ? dim('Checking…') : problem?.code === 'wrong-password' ? bad(wrong) : '',
      ]}
    />
  );
}

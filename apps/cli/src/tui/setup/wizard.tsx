import { basename } from 'node:path';
import { type JobSetup, repositoryLocation, typedLocation } from '@holdfast/jobs';
import { defaultRepository, HoldfastError, platformFolders } from '@holdfast/system';
import { type ReactNode, useMemo, useState } from 'react';
import { useWorkspace } from '../state/workspace.js';
import { AskChoice, AskPath, AskSecret } from '../ui/ask.js';
import { KEEPS, keepInWords, SCHEDULES } from '../ui/choices.js';
import { useSurface } from '../ui/surface.js';
import { homely } from '../ui/words.js';
import type { Draft } from './draft.js';
import { attachedDrives } from './drives.js';
import { AskFolders } from './folders.js';
import type { Homeward } from './home.js';
import { Review } from './review.js';
import { isWeak } from './weak-password.js';

const STEPS = ['folders', 'destination', 'password', 'keep', 'schedule', 'review'] as const;

const WEAK =
  'This password is weak: whoever gets the backup can try guesses without limit. Four or five unrelated words are strong. Esc goes back to choose another.';

/** Asks what a job needs, one thing at a time. Escape goes back a step and keeps the answers. */
export function Wizard({ home, initial = { sources: [] } }: Homeward & { initial?: Draft }): ReactNode {
  const { back } = useSurface();
  const { access } = useWorkspace();
  const [draft, setDraft] = useState(initial);
  const [at, setAt] = useState(0);
  const [firstTyping, setFirstTyping] = useState<string>();
  const [mismatch, setMismatch] = useState(false);
  const drives = useMemo(() => (STEPS[at] === 'destination' ? attachedDrives() : []), [at]);
  const next = (answers: Partial<Draft>, by = 1): void => {
    setDraft({ ...draft, ...answers });
    setAt(at + by);
  };
  const step = {
    title: 'Set up a backup',
    corner: `step ${at + 1} of ${STEPS.length}`,
    onBack: at === 0 ? back : () => setAt(at - 1),
  };

  switch (STEPS[at]!) {
    case 'folders':
      return (
        <AskFolders
          {...step}
          question="Which folders should be backed up?"
          initial={draft.sources}
          onAnswer={(sources) => next({ sources })}
        />
      );
    case 'destination': {
      const usual = repositoryLocation(access);
      const forced = access.flags?.location ?? (access.env ?? process.env).HOLDFAST_REPO;
      const choose = (text: string): void => {
        const location = typedLocation(text);
        if (forced && location !== typedLocation(forced)) {
          const hint = 'To choose another, start Holdfast again without --repo and HOLDFAST_REPO.';
          throw new HoldfastError('usage', `Holdfast was opened on ${homely(usual)}.`, hint);
        }
        // A password that is already known for this place is not asked for again.
        const known = initial.password !== undefined && location === initial.location;
        next({ location, password: known ? initial.password : undefined }, known ? 2 : 1);
      };
      const sameDisk = usual === defaultRepository(access.folders ?? platformFolders(access.env)) && !draft.location;
      return (
        <AskPath
          {...step}
          question="Where should the backup be kept?"
          detail="A new or empty folder, s3://bucket/prefix, sftp://user@host/path or rclone:remote:path."
          warning={
            sameDisk
              ? 'The folder suggested is on this disk, and would be lost with it. Another drive is safer: choose one, or type its path.'
              : undefined
          }
          label="Destination"
          offers={drives}
          suggested={homely(draft.location ?? usual)}
          onAnswer={choose}
        />
      );
    }
    case 'password': {
      const warning =
        'The password cannot be recovered or reset. Without it nobody can read the backup, not even you. Write it down somewhere safe.';
      const first = (password: string): void => {
        if (password.trimEnd() !== password)
          throw new HoldfastError('usage', 'It ends in a space.', 'Type it without.');
        setFirstTyping(password);
      };
      const second = (password: string): void => {
        setFirstTyping(undefined);
        setMismatch(password !== firstTyping);
        if (password === firstTyping) next({ password });
      };
      return firstTyping === undefined ? (
        <AskSecret
          key="first"
          {...step}
          question={
            mismatch ? 'The two passwords differed. Choose the password again.' : 'Choose a password for the backup.'
          }
          detail="If the destination already holds a backup, type the password of that one."
          warning={warning}
          label="Password"
          onAnswer={first}
        />
      ) : (
        <AskSecret
          key="second"
          {...step}
          question="Type the password once more."
          detail={isWeak(firstTyping) ? WEAK : undefined}
          warning={warning}
          label="Password"
          onAnswer={second}
          onBack={() => setFirstTyping(undefined)}
        />
      );
    }
    case 'keep': {
      const keeps = initial.keep
        ? [{ label: 'As before', note: keepInWords(initial.keep), keep: initial.keep }, ...KEEPS]
        : KEEPS;
      const choices = keeps.map(({ keep, ...words }) => ({ ...words, choose: () => next({ keep }) }));
      const detail = 'Each backup is a snapshot. Older ones are thinned out to save space.';
      return (
        <AskChoice key="keep" {...step} question="How much history should be kept?" detail={detail} choices={choices} />
      );
    }
    case 'schedule': {
      const choices = SCHEDULES.map(({ schedule, ...words }) => ({ ...words, choose: () => next({ schedule }) }));
      return <AskChoice key="schedule" {...step} question="When should it run?" choices={choices} />;
    }
    case 'review': {
      const name = draft.name ?? (draft.sources.length === 1 ? basename(draft.sources[0]!).toLowerCase() : 'files');
      return <Review {...step} home={home} setup={{ ...draft, name } as JobSetup} />;
    }
  }
}

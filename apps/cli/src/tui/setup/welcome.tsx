import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Access, typedLocation } from '@holdfast/jobs';
import { defaultRepository, type ErrorReport, platformFolders, toHoldfastError } from '@holdfast/system';
import { type ReactNode, useState } from 'react';
import { lastOpened } from '../state/last-opened.js';
import { useWorkspace } from '../state/workspace.js';
import { AskChoice, AskPath, type Choice } from '../ui/ask.js';
import { useSurface } from '../ui/surface.js';
import { errorLines, homely } from '../ui/words.js';
import { draftFromBackutil } from './draft.js';
import type { Homeward } from './home.js';
import { Wizard } from './wizard.js';

/** Nothing names a repository, and the default one has never been used. */
export function isFirstRun({ config, flags, env = process.env, folders = platformFolders(env) }: Access): boolean {
  return !config.path && flags?.location === undefined && !env.HOLDFAST_REPO && !existsSync(defaultRepository(folders));
}

export function OpenExisting({ home }: Homeward): ReactNode {
  const { restart } = useSurface();
  const workspace = useWorkspace();
  const visit = (text: string): void => {
    workspace.visit(typedLocation(text));
    restart(home());
  };
  const detail = 'A folder, s3://bucket/prefix, sftp://user@host/path or rclone:remote:path.';
  return (
    <AskPath
      title="Open a backup"
      question="Where is the backup?"
      detail={detail}
      label="Place"
      suggested={lastOpened(workspace.access)}
      onAnswer={visit}
    />
  );
}

export function Welcome({ home }: Homeward): ReactNode {
  const { width, open, restart, quit } = useSurface();
  const workspace = useWorkspace();
  const [problem, setProblem] = useState<ErrorReport>();
  const [loading, setLoading] = useState(false);
  const backutil = resolve('config.ini');
  const adopt = (): void => {
    setLoading(true);
    draftFromBackutil(backutil)
      .then((draft) => open(<Wizard home={home} initial={draft} />))
      .catch((error: unknown) => setProblem(toHoldfastError(error).toJSON()))
      .finally(() => setLoading(false));
  };
  const choices: Choice[] = [
    { label: 'Set up a backup', note: 'five short questions', choose: () => open(<Wizard home={home} />) },
    {
      label: 'Open an existing backup',
      note: 'to get files back from another drive or machine',
      choose: () => open(<OpenExisting home={home} />),
    },
  ];
  const last = lastOpened(workspace.access);
  if (last) {
    const choose = (): void => {
      workspace.visit(last);
      restart(home());
    };
    choices.unshift({ label: 'Open the same backup again', note: homely(last), choose });
  }
  if (existsSync(backutil))
    choices.unshift({
      label: "Adopt Backutil's config.ini",
      note: 'start from the settings in this folder',
      choose: adopt,
    });
  return (
    <AskChoice
      title="Welcome"
      question="Nothing is being backed up on this machine yet."
      detail="Holdfast keeps encrypted snapshots of your folders, so that you can get any file back as it was on any day."
      choices={choices}
      loading={loading}
      footer={problem && errorLines(problem, width)}
      keys={[{ keys: ['q'], hint: 'quit', help: 'Quit', run: quit }]}
    />
  );
}

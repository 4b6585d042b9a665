import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { promisify } from 'node:util';
import { errnoOf } from '@holdfast/system';
import { escapeMarkup, type News, shortened } from './news.js';

const TIMEOUT_MILLISECONDS = 15_000;

/** Windows shows a toast only in the name of a program that it knows, so PowerShell's is borrowed. */
const TOAST = [
  "$ErrorActionPreference = 'Stop'",
  '$manager = [Windows.UI.Notifications.ToastNotificationManager, Windows.UI.Notifications, ContentType = WindowsRuntime]',
  "$toast = $manager::GetTemplateContent('ToastText02')",
  "$lines = $toast.GetElementsByTagName('text')",
  '$lines.Item(0).InnerText = $env:HOLDFAST_TITLE',
  '$lines.Item(1).InnerText = $env:HOLDFAST_TEXT',
  "$program = '{1AC14E77-02E7-4E5D-B744-2EB1AE5198B7}\\WindowsPowerShell\\v1.0\\powershell.exe'",
  '$manager::CreateToastNotifier($program).Show([Windows.UI.Notifications.ToastNotification]::new($toast))',
].join('; ');
const APPLESCRIPT = [
  'on run words_',
  'display notification (item 2 of words_) with title (item 1 of words_)',
  'end run',
];

/** The commands to try in turn. The words are always data, and never part of a script. */
function commandsFor(platform: NodeJS.Platform, title: string, text: string): string[][] {
  if (platform === 'win32') return [['powershell.exe', '-NoProfile', '-NonInteractive', '-Command', TOAST]];
  if (platform === 'darwin') return [['osascript', ...APPLESCRIPT.flatMap((line) => ['-e', line]), title, text]];
  const body = escapeMarkup(text);
  const service = 'org.freedesktop.Notifications';
  const call = ['--dest', service, '--object-path', '/org/freedesktop/Notifications', '--method', `${service}.Notify`];
  const values = [
    '"Holdfast"',
    'uint32 0',
    '""',
    JSON.stringify(title),
    JSON.stringify(body),
    '@as []',
    '{"urgency": <byte 2>}',
    '0',
  ];
  return [
    // It reads backslashes in the body as escapes.
    ['notify-send', '--app-name=Holdfast', '--urgency=critical', '--', title, body.replaceAll('\\', '\\\\')],
    ['gdbus', 'call', '--session', ...call, ...values],
  ];
}

/** Shows a notification. It never throws: a failure comes back as a sentence. */
export async function showOnDesktop(
  { title, text }: Pick<News, 'title' | 'text'>,
  variables: NodeJS.ProcessEnv = process.env,
  platform = process.platform,
): Promise<string | undefined> {
  if (variables.HOLDFAST_NO_DESKTOP ?? process.env.HOLDFAST_NO_DESKTOP) return 'HOLDFAST_NO_DESKTOP is set.';
  const line = shortened(text.replace(/\p{Cc}+/gu, ' '), 500);
  // cron does not pass on the address of the user's session.
  const bus = `/run/user/${process.getuid?.()}/bus`;
  const session = existsSync(bus) && { DBUS_SESSION_BUS_ADDRESS: `unix:path=${bus}` };
  const env = { ...session, ...variables, HOLDFAST_PASSWORD: undefined, HOLDFAST_TITLE: title, HOLDFAST_TEXT: line };
  const reasons: string[] = [];
  for (const [program, ...words] of commandsFor(platform, title, line)) {
    try {
      const options = { env, timeout: TIMEOUT_MILLISECONDS, killSignal: 'SIGKILL', windowsHide: true } as const;
      await promisify(execFile)(program!, words, options);
      return undefined;
    } catch (error) {
      reasons.push(`${program} ${errnoOf(error) === 'ENOENT' ? 'is not installed' : 'failed'}`);
    }
  }
  return `The desktop could not be reached: ${reasons.join(', and ')}.`;
}

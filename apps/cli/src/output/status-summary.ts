import type { BackupStatus, Concern, CopyStatus, JobStatus, StatusReport } from '@holdfast/jobs';
import { shortId } from '@holdfast/repository';
import { withOwnCommand } from './own-command.js';
import { counted, toMinute } from './text.js';

const VERDICTS = { ok: 'ok', attention: 'needs attention', unknown: 'not known to be safe' };
const CONTACTS = { answers: 'answers', locked: 'answers, but is locked', away: 'cannot be used', unknown: 'not known' };

const concernLine = ({ kind, message }: Concern): string =>
  `${kind === 'unknown' ? '?' : '!'} ${withOwnCommand(message)}`;

function ago(time: string, now: string): string {
  const hours = Math.floor((Date.parse(now) - Date.parse(time)) / 3_600_000);
  const age = hours >= 48 ? counted(Math.floor(hours / 24), 'day') : counted(hours, 'hour');
  return hours < 1 ? toMinute(time) : `${toMinute(time)} (${age} ago)`;
}

export function nextRunInWords({ nextRun, scheduling: { state } }: JobStatus): string {
  if (nextRun) return toMinute(nextRun);
  return state === 'none' ? 'no schedule' : state === 'not-installed' ? 'not installed' : state;
}

function scheduleInWords(job: JobStatus | null): string {
  if (!job || job.scheduling.state === 'none') return 'none';
  const { cron, by } = job.scheduling;
  return [cron, by && `by ${by}`, `${job.nextRun ? 'next ' : ''}${nextRunInWords(job)}`].filter(Boolean).join(', ');
}

function protectionInWords({ protectedUntil, lastProtected }: BackupStatus): string[][] {
  if (protectedUntil) return [['Object Lock', `protected until ${toMinute(protectedUntil)}`]];
  if (!lastProtected) return [];
  const { id, time, until } = lastProtected;
  const other = `snapshot ${shortId(id)} of ${toMinute(time)} has one to ${toMinute(until)}`;
  return [['Object Lock', `the last good backup has no lock; ${other}`]];
}

function backupLines(backup: BackupStatus, now: string): string[] {
  const { name, host, job, verdict, lastGood, alarms, destination, lastCheck, copies, concerns } = backup;
  const copyInWords = ({ repository, lastSuccess, current, protectedUntil }: CopyStatus): string =>
    `${repository}: ${lastSuccess ? `copied ${ago(lastSuccess, now)}${current ? '' : ', behind'}` : 'never copied'}${protectedUntil ? `, protected until ${toMinute(protectedUntil)}` : ''}`;
  const unconfirmed = destination.state === 'answers' ? '' : ' known';
  const facts = [
    [
      'Last good backup',
      lastGood ? `${ago(lastGood.time, now)}, snapshot ${shortId(lastGood.id)}` : `none${unconfirmed}`,
    ],
    ...protectionInWords(backup),
    ['Open alarms', `${alarms.length || 'none'}${unconfirmed}`],
    ['Schedule', scheduleInWords(job)],
    ['Destination', `${destination.repository}: ${CONTACTS[destination.state]}`],
    [
      'Last check',
      lastCheck ? `${ago(lastCheck.time, now)}, ${lastCheck.ok ? 'passed' : 'found damage'}` : 'none known',
    ],
    ...(copies.length > 0 ? copies.map(copyInWords) : ['none known']).map((copy) => ['Second copy', copy]),
  ];
  return [
    `${name}${job ? '' : ` (from ${host}, no job)`}: ${VERDICTS[verdict]}${job?.running ? ', running now' : ''}`,
    ...facts.map(([label, value]) => `  ${label!.padEnd(18)}${value}`),
    ...concerns.map((concern) => `  ${concernLine(concern)}`),
    '',
  ];
}

export function statusSummary({ backups, concerns, time }: StatusReport): string[] {
  const named = (verdict: BackupStatus['verdict'], label: string): string[] => {
    const names = backups.filter((backup) => backup.verdict === verdict).map(({ name }) => name);
    return names.length > 0 ? [`${label}: ${names.join(', ')}.`] : [];
  };
  const ending = [
    ...concerns.map(concernLine),
    ...named('attention', 'Needs attention'),
    ...named('unknown', 'Not known to be safe'),
  ];
  return [
    ...backups.flatMap((backup) => backupLines(backup, time)),
    ...(ending.length > 0 ? ending : ['Nothing needs attention.']),
  ];
}

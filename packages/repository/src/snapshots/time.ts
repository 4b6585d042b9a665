import { HoldfastError } from '@holdfast/system';

const ISO =
  /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T ](\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;
const DAY_OR_MONTH_FIRST = /^(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)([T ].*)?$/;
const HINT = 'Write it as 2026-03-01, 2026-03-01T18:30 or 2026-03-01T18:30:00+01:00.';

export interface Moment {
  /** The first and last millisecond that the text covers: a date stands for its whole day. */
  start: number;
  end: number;
  /** Minutes east of UTC. */
  offset: number;
}

const pad = (value: number | string): string => String(value).padStart(2, '0');

/** ISO 8601 with an offset, which by default is this machine's at that time. */
export function isoWithOffset(time: number, offset = -new Date(time).getTimezoneOffset()): string {
  const minutes = Math.round(Math.abs(offset));
  const local = new Date(time + Math.sign(offset) * minutes * 60_000).toISOString().slice(0, -1);
  return `${local}${offset < 0 ? '-' : '+'}${pad(Math.floor(minutes / 60))}:${pad(minutes % 60)}`;
}

function yearFirst(text: string): string {
  const [, a, b, year, time = ''] = DAY_OR_MONTH_FIRST.exec(text) ?? [];
  if (!a || !b || !year) return text;
  const full = year.length === 2 ? `20${year}` : year;
  const readings = [`${full}-${pad(b)}-${pad(a)}`, `${full}-${pad(a)}-${pad(b)}`];
  if (year.length === 2) readings.push(`20${pad(a)}-${pad(b)}-${year}`);
  const possible = [...new Set(readings)].filter((date) => !Number.isNaN(Date.parse(date)));
  if (possible.length <= 1) return (possible[0] ?? text) + time;
  throw new HoldfastError(
    'usage',
    `"${text}" could mean ${possible.join(' or ')}.`,
    'Give the one that you mean in that form.',
  );
}

/** Reads a date or time. Without an offset it is local. */
export function parseMoment(text: string): Moment {
  const match = ISO.exec(yearFirst(text.trim()));
  const invalid = new HoldfastError('usage', `"${text}" is not a valid date or time.`, HINT);
  if (!match) throw invalid;
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = match
    .slice(1, 7)
    .map((part) => Number(part ?? 0));
  const millis = Number((match[7] ?? '').padEnd(3, '0').slice(0, 3));
  const utc = new Date(Date.UTC(year, month - 1, day, hour, minute, second, millis));
  if (
    year < 1000 ||
    utc.getUTCMonth() !== month - 1 ||
    utc.getUTCDate() !== day ||
    hour > 23 ||
    minute > 59 ||
    second > 59
  )
    throw invalid;
  const span = match[7] ? 1 : match[6] ? 1000 : 60_000;
  const zone = match[8]?.replace(':', '');
  if (zone) {
    const minutes = Number(zone.slice(1, 3)) * 60 + Number(zone.slice(3));
    if (minutes >= 24 * 60 || Number(zone.slice(3)) > 59) throw invalid;
    const offset = zone[0] === '-' ? -minutes : minutes;
    const start = utc.getTime() - offset * 60_000;
    return { start, end: start + span - 1, offset };
  }
  const local = new Date(year, month - 1, day, hour, minute, second, millis);
  const after = match[4] ? local.getTime() + span : new Date(year, month - 1, day + 1).getTime();
  return { start: local.getTime(), end: after - 1, offset: -local.getTimezoneOffset() };
}

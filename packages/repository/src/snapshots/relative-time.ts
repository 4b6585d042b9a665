import { HoldfastError } from '@holdfast/system';
import { isoWithOffset, parseMoment } from './time.js';

type Step = (date: Date, count: number) => void;

const lasting =
  (milliseconds: number): Step =>
  (date, count) =>
    date.setTime(date.getTime() - count * milliseconds);

/** Days follow the wall clock, so one may have 23 or 25 hours. */
const days: Step = (date, count) => date.setDate(date.getDate() - count);

/** A month before 31 March is the last day of February. */
const months: Step = (date, count) => {
  const day = date.getDate();
  date.setMonth(date.getMonth() - count + 1, 0);
  date.setDate(Math.min(day, date.getDate()));
};

const UNITS: [RegExp, Step][] = [
  [/^(s|secs?|seconds?)$/, lasting(1000)],
  [/^(mins?|minutes?)$/, lasting(60_000)],
  [/^(h|hrs?|hours?)$/, lasting(3_600_000)],
  [/^(d|days?)$/, days],
  [/^(w|wks?|weeks?)$/, (date, count) => days(date, count * 7)],
  [/^(mo|months?)$/, months],
  [/^(y|yrs?|years?)$/, (date, count) => months(date, count * 12)],
];

const WEEKDAYS = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];
const NAMED_DAY = new RegExp(
  `^(today|yesterday|(?:last )?(${WEEKDAYS.join('|')}))(?: (?:at )?(\\d\\d?:\\d\\d(?::\\d\\d)?))?$`,
);

const stepOf = (unit: string): Step | undefined => UNITS.find(([names]) => names.test(unit))?.[1];

const wordsOf = (text: string): string =>
  text
    .trim()
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(/^(\d+)[-._]([a-z]+)[-._]ago$/, '$1 $2');

/** The amounts in `1d12h`, `2 hours ago` or `last week`. */
function amountsIn(words: string): { count: number; unit: string }[] | undefined {
  const span = words.replace(/ ?ago$/, '').replace(/^(an?|last) /, '1 ');
  if (!/^(\d{1,4} ?[a-z]+ ?){1,6}$/.test(span)) return undefined;
  const amounts = [...span.matchAll(/(\d+) ?([a-z]+)/g)].map(([, count, unit]) => ({
    count: Number(count),
    unit: unit!,
  }));
  return amounts.every(({ unit }) => unit === 'm' || stepOf(unit)) ? amounts : undefined;
}

export function isRelativeTime(text: string): boolean {
  const words = wordsOf(text);
  return words === 'now' || NAMED_DAY.test(words) || amountsIn(words) !== undefined;
}

/** The last millisecond that a time such as `yesterday` or `3d` covers, or nothing if the text is no such time. */
export function relativeTime(text: string, now: number): number | undefined {
  const words = wordsOf(text);
  if (words === 'now') return now;
  const date = new Date(now);
  const [, day, weekday, time] = NAMED_DAY.exec(words) ?? [];
  if (day) {
    days(date, weekday ? ((date.getDay() - WEEKDAYS.indexOf(weekday) + 6) % 7) + 1 : Number(day === 'yesterday'));
    return parseMoment(`${isoWithOffset(date.getTime()).slice(0, 10)} ${time ?? ''}`).end;
  }
  const amounts = amountsIn(words);
  for (const { count, unit } of amounts ?? []) {
    const step = stepOf(unit);
    // In a keep rule it means months, and most people mean minutes.
    if (!step)
      throw new HoldfastError('usage', `"${count}m" could mean minutes or months.`, `Write ${count}min or ${count}mo.`);
    step(date, count);
  }
  return amounts && date.getTime();
}

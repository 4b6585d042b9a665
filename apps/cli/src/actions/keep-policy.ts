import type { KeepPolicy } from '@holdfast/core';

export interface KeepFlags {
  rotate?: number;
  keepLast?: number;
  keepHourly?: number;
  keepDaily?: number;
  keepWeekly?: number;
  keepMonthly?: number;
  keepYearly?: number;
  keepWithin?: string;
}

/** Nothing if no flag gives a rule. */
export function keepPolicyOf(flags: KeepFlags): KeepPolicy | undefined {
  const rules = Object.entries({
    last: flags.keepLast ?? flags.rotate,
    hourly: flags.keepHourly,
    daily: flags.keepDaily,
    weekly: flags.keepWeekly,
    monthly: flags.keepMonthly,
    yearly: flags.keepYearly,
    within: flags.keepWithin,
  }).filter(([, value]) => value !== undefined);
  return rules.length > 0 ? Object.fromEntries(rules) : undefined;
}

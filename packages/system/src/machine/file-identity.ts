import type { BigIntStats } from 'node:fs';

export const identityOf = (stat: BigIntStats): string => `${stat.dev}:${stat.ino}`;

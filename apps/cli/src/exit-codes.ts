import type { ErrorCode } from '@holdfast/system';

export const Exit = { done: 0, failed: 1, usage: 2, warnings: 3, damage: 4, interrupted: 130 } as const;

export const EXIT_CODES: Record<ErrorCode, number> = {
  failed: Exit.failed,
  'not-found': Exit.failed,
  destination: Exit.failed,
  'destination-full': Exit.failed,
  'newer-format': Exit.failed,
  usage: Exit.usage,
  config: Exit.usage,
  damaged: Exit.damage,
  'no-repository': 10,
  busy: 11,
  'wrong-password': 12,
  interrupted: Exit.interrupted,
};

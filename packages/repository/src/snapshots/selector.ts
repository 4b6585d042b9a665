import { isRelativeTime } from './relative-time.js';

const DATE = /^\d+[-/.]\d+[-/.]\d+([T ][\d:.,+Z -]*)?$/i;

export const LATEST = /^latest(?:~(\d+))?$/;

export const isHex = (text: string): boolean => /^[0-9a-f]+$/i.test(text);

/** `3d` is a time and the start of an id. A longer one is taken for an id, as a list of snapshots prints it. */
export const isDaysOrId = (text: string): boolean => /^[1-9]\d{0,2}d$/i.test(text);

/** Whether a word has the form of a snapshot's id or of a time, where a path could stand too. */
export const isSelector = (text: string): boolean =>
  isHex(text) || LATEST.test(text) || DATE.test(text.trim()) || isRelativeTime(text);

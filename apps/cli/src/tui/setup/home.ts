import type { ReactNode } from 'react';

/** Set-up is opened from the overview and ends there, so it is handed the way back. */
export interface Homeward {
  home(set?: string): ReactNode;
}

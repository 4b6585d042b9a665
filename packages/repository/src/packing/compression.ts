export const COMPRESSIONS = ['off', 'fast', 'default', 'max'] as const;
export type Compression = (typeof COMPRESSIONS)[number];

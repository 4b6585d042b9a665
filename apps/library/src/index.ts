export * from './deprecated.js';
export * from './public.js';

import type {
  FastifyBaseLogger,
  FastifyInstance,
  FastifyReply,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';

/** Fastify, with each route's types taken from its schemas. */
export type Api = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  ZodTypeProvider
>;

/** Aborts when the answer is over, or the client has gone. */
export function signalOf({ raw }: Pick<FastifyReply, 'raw'>): AbortSignal {
  const stopper = new AbortController();
  if (raw.destroyed) stopper.abort();
  else raw.once('close', () => stopper.abort());
  return stopper.signal;
}

import type { FastifyDynamicSwaggerOptions } from '@fastify/swagger';
import { jsonSchemaTransform, jsonSchemaTransformObject } from 'fastify-type-provider-zod';
import { PROBLEM_TYPE, Problem } from './problem.js';

const FAILURE = { description: 'A refusal or a failure.', content: { [PROBLEM_TYPE]: { schema: Problem } } };

export const openApiOptions: FastifyDynamicSwaggerOptions = {
  openapi: {
    openapi: '3.1.0',
    info: {
      title: 'Holdfast',
      version: '1',
      description:
        'Runs backup jobs, and browses, downloads and restores snapshots. Press Authorize and give the token to try a call.',
    },
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    security: [{ token: [] }],
  },
  transform(route) {
    const response = { ...(route.schema?.response as object), default: FAILURE };
    return jsonSchemaTransform({ ...route, schema: { ...route.schema, response } });
  },
  transformObject(source) {
    const document = jsonSchemaTransformObject(source);
    // The converter writes each named schema twice, and the form for requests is never referred to.
    const { schemas = {} } = (document as { components: { schemas?: Record<string, unknown> } }).components;
    for (const name of Object.keys(schemas)) if (name.endsWith('Input')) delete schemas[name];
    return document;
  },
};

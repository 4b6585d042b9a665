// Apart from aws-profiles.ts, so that this far larger library loads only when there are no plain credentials.

export { fromIni } from '@aws-sdk/credential-provider-ini';
export { defaultProvider } from '@aws-sdk/credential-provider-node';

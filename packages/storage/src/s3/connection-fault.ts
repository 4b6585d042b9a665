import { StorageError } from '../error.js';
import { networkFault, printable } from '../remote/network-fault.js';

const OTHER_PROTOCOL = /WRONG.VERSION.NUMBER|PACKET.LENGTH.TOO.LONG|HPE_INVALID_CONSTANT/i;

/** Explains why an HTTP request got no reply. A host that `hasAnswered` before is known to speak the protocol. */
export function connectionFault(host: string, cause: unknown, hasAnswered: boolean): StorageError {
  if (cause instanceof StorageError) return cause;
  const { code = '', message = '' } = cause as NodeJS.ErrnoException;
  // A busy front end sends one in place of a handshake. OpenSSL's text for it is a line of codes and source files.
  const alert = /alert ([a-z ]+)/.exec(message)?.[1];
  if (alert) return networkFault(host, new Error(`it sent the TLS alert "${alert}"`, { cause }));
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code)) {
    return new StorageError('denied', `The certificate of ${host} is not trusted: ${printable(message)}.`, {
      hint: 'Check the address. For a private certificate authority, set AWS_CA_BUNDLE.',
      cause,
    });
  }
  if (!hasAnswered && OTHER_PROTOCOL.test(code + message)) {
    return new StorageError('invalid', `${host} does not speak the protocol that its address names.`, {
      hint: 'Check the port in AWS_ENDPOINT_URL, and whether it should start with http:// or https://.',
      cause,
    });
  }
  return networkFault(host, cause);
}

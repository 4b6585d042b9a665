import { isIP } from 'node:net';
import { HoldfastError } from '@holdfast/system';
import type { FastifyRequest } from 'fastify';
import { Refusal } from '../http/problem.js';
import { decodeBytes } from '../http/query.js';

const NAME_IT = 'If the address is yours, start the server with --public-url and that address.';

export function toPublicUrl(text: string): URL {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname && !url.host.includes('*'))
    return url;
  // The text is not repeated, since it may hold a password.
  const hint = 'Write it like https://nas.example:8420, with no wildcard, user name, query or fragment.';
  throw new HoldfastError('usage', 'A --public-url is not the address of a web page.', hint);
}

/** The addresses at which a browser may reach this server, and what tells its own page from any other. */
export class Site {
  readonly #publicUrls: URL[];
  readonly #names: string[];

  constructor(publicUrls: URL[] = [], listeningOn = 'localhost') {
    this.#publicUrls = publicUrls;
    this.#names = ['localhost', listeningOn.toLowerCase()];
  }

  /**
   * Anyone can point a name of theirs at this server, and a browser then takes the two for one site. Nobody can do that
   * with an IP address. Ports are not compared, since tunnels and containers change them.
   */
  checkHost(request: FastifyRequest): void {
    const asked = this.#asked(request);
    if (this.#isDirect(asked) || this.#publicUrls.some(({ hostname }) => hostname === asked?.hostname)) return;
    throw new Refusal(403, 'forbidden', `This server does not go by the name "${request.host}".`, NAME_IT);
  }

  /** SameSite does not tell one port of a host from another. Origins do. */
  checkOrigin(request: FastifyRequest): void {
    const { origin, 'sec-fetch-site': from = 'none' } = request.headers;
    const asked = this.#asked(request);
    const own = [...this.#publicUrls, ...(this.#isDirect(asked) ? [asked] : [])];
    const isOwn = origin === undefined || own.some((url) => url?.origin === origin);
    if (!isOwn || (from !== 'same-origin' && from !== 'none'))
      throw new Refusal(403, 'forbidden', 'The request comes from a page at another address.', NAME_IT);
  }

  /** Whether the browser speaks TLS, to this server or to a proxy before it. */
  isSecure({ protocol, host, headers: { origin } }: FastifyRequest): boolean {
    const seen = origin ?? this.#publicUrls.find((url) => url.host === host)?.origin;
    return protocol === 'https' || seen?.startsWith('https:') === true;
  }

  /** The path beneath which a proxy shows this server, or nothing. */
  prefixFor({ host }: FastifyRequest): string {
    return decodeBytes(this.#publicUrls.find((url) => url.host === host)?.pathname ?? '').replace(/\/$/, '');
  }

  #asked({ protocol, host }: FastifyRequest): URL | null {
    return /^[\w.:[\]-]+$/.test(host) ? URL.parse(`${protocol}://${host}`) : null;
  }

  #isDirect(url: URL | null): boolean {
    return url !== null && (this.#names.includes(url.hostname) || isIP(url.hostname.replace(/^\[|\]$/g, '')) > 0);
  }
}

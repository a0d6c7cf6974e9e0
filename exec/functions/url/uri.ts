/** Takes a URI apart by RFC 2396, as java.net.URI does. JavaScript's URL would normalize the parts. */

export interface Uri {
  readonly scheme?: string;
  readonly authority?: string;
  readonly userInfo?: string;
  readonly host?: string;
  readonly path?: string;
  readonly query?: string;
  readonly fragment?: string;
}

const MAX_PORT = 2 ** 31 - 1;

/** Undefined if the text is not a URI. */
export function parseUri(text: string): Uri | undefined {
  if (/[\p{Cc}\p{Z}"<>\\^`{|}]|%(?![\da-f]{2})|#.*#/iu.test(text.replace(/(?<=\/\/[^/?#]*\[[^\]]*)%/, '')))
    return undefined;
  const [, scheme, rest, fragment] = /^(?:([^:/?#]*):)?([^#]*)(?:#(.*))?$/.exec(text) as RegExpExecArray;
  if (scheme !== undefined && (!/^[a-z][a-z\d+.-]*$/i.test(scheme) || rest === '')) return undefined;
  if (scheme !== undefined && !rest.startsWith('/')) return { scheme, fragment };

  const [, authority, path, query] = /^(?:\/\/([^/?]*))?([^?]*)(?:\?(.*))?$/.exec(rest) as RegExpExecArray;
  if (/[[\]]/.test(path) || (rest === '//' && fragment === undefined)) return undefined;
  const server = parseServer(authority ?? '');
  if (!server && /[[\]]/.test(authority)) return undefined;
  return { scheme, authority: authority || undefined, ...server, path, query, fragment };
}

/** An authority that is not `user@host:port` is still valid, but has no such parts. */
function parseServer(authority: string): Pick<Uri, 'userInfo' | 'host'> | undefined {
  const [, userInfo, host, port] = /^(?:([^@[\]]*)@)?(\[.*\]|[^:]+)(?::(\d*))?$/.exec(authority) ?? [];
  return host && isHost(host) && !(Number(port) > MAX_PORT) ? { userInfo, host } : undefined;
}

function isHost(host: string): boolean {
  if (host.startsWith('[')) return URL.canParse(`http://${host.replace(/%[\w.]+\]$/, ']')}`);
  const labels = host.replace(/\.$/, '').split('.');
  if (/^\d+(\.\d+){3}$/.test(host)) return labels.every((label) => Number(label) <= 255);
  const areLabels = labels.every((label) => /^(?!-)[a-z\d-]+(?<!-)$/i.test(label));
  return areLabels && (labels.length === 1 || /^[a-z]/i.test(labels[labels.length - 1]));
}

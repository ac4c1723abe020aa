/** What stands in the place of a secret. */
export const HIDDEN = '***';

/** A URL, up to the next space. It may have been mistyped with one slash, and its password may hold any sign. */
const URL_IN_TEXT = /(?<![a-z\d+.-])([a-z][a-z\d+.-]{1,30}):(\/{1,3})(\S+)/gi;
/** The end of the sentence or quotation that a URL stands in. */
const CLOSING = /["'`>)\]}.,;:]{1,8}$/;
const SECRET_WORD =
  /(password|passwd|passphrase|passcode|secret|token|credential|authorization|apikey)s?$|^(pass|pwd?|key|psk|auth|jwt|bearer|cookie|sig|signature)$/;

/** Whether a setting or a query's field is named like `password` or `API_KEY`, and unlike `keyboard` or `keyFile`. */
export const isSecretName = (name: string): boolean =>
  !/(file|path)$/i.test(name) &&
  name
    .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
    .toLowerCase()
    .split(/[^a-z]+/)
    .some((word) => SECRET_WORD.test(word));

/** A part of a URL that may be secret, with the text before and after it that shows what it is. */
export interface UrlSecret {
  readonly before: string;
  readonly value: string;
  readonly after: string;
  /** False for a field such as `?t=...`, whose name does not tell. */
  readonly isCertain: boolean;
}

/**
 * Hides what may be secret in each URL of a text: the password, and the values of the query and the fragment.
 *
 * @example
 * withoutSecrets('No answer from wss://ann:pw@robot/?token=abc.'); // 'No answer from wss://ann:***@robot/?token=***.'
 */
export const withoutSecrets = (text: string): string => replaceUrlSecrets(text, () => HIDDEN);

/** The parts of a text that `withoutSecrets` would hide. */
export function urlSecretsIn(text: string): UrlSecret[] {
  const found: UrlSecret[] = [];
  // A value that is one URL may have a space in its password.
  const joined = /^\w+:\/\/[^/\s:]*:.*@\S+$/.test(text) ? text.replaceAll(' ', '\0') : text;
  replaceUrlSecrets(joined, (secret) => {
    found.push({ ...secret, value: secret.value.replaceAll('\0', ' ') });
    return HIDDEN;
  });
  return found.filter(({ value }) => value !== HIDDEN);
}

function replaceUrlSecrets(text: string, replace: (secret: UrlSecret) => string): string {
  if (!text.includes(':/')) return text;
  const hide = (before: string, value: string, after: string, isCertain: boolean): string =>
    `${before}${value && replace({ before, value, after, isCertain })}${after}`;

  return text.replace(URL_IN_TEXT, (_, scheme: string, slashes: string, all: string) => {
    const [closing = ''] = CLOSING.exec(all) ?? [];
    const url = all.slice(0, all.length - closing.length);
    const { user, password, rest } = splitLogin(url, slashes);
    const start = `${scheme}:${slashes}`;
    let login = start;
    if (password) login = hide(`${start}${user}:`, password, '@', true);
    // MQTT's user name comes alone when its password is in the environment. Elsewhere a name alone is a token.
    else if (user !== undefined)
      login = /^mqtt/i.test(scheme) ? `${start}${user}@` : hide(start, user, password === '' ? ':@' : '@', true);

    const pathEnd = rest.search(/[?#]|$/);
    // Some cameras take their password in the path.
    const path = rest
      .slice(0, pathEnd)
      .replace(/([/&;][\w-]+=)([^/&;]*)/g, (field, name: string, value: string) =>
        isSecretName(name) ? hide(name, value, '', true) : field,
      );
    const fields = rest
      .slice(pathEnd)
      .replace(/([?#&])([\w.%[\]-]{1,64}=(?!=))?([^#&]*)/g, (field, mark, name, value) => {
        const isHeading = mark === '#' && !name && /^http/i.test(scheme) && /^[a-z-]*$/.test(value);
        if (isHeading) return field;
        return hide(`${mark}${name ?? ''}`, value, '', isSecretName(name ?? ''));
      });
    return `${login}${path}${fields}${closing}`;
  });
}

/** People leave `/`, `?`, `#` and `@` unescaped in a password, so it is taken to reach to the last `@` that it can. */
function splitLogin(url: string, slashes: string): { user?: string; password?: string; rest: string } {
  const hasPort = /^(\[[^\]]*\]|[^:/?#@]*):\d{2,5}\//.test(url);
  const hasColon = !url.startsWith('[') && /^[^/?#]*:/.test(url);
  const authorityEnd = url.search(/[/?#]|$/);
  const isInAuthority = url.lastIndexOf('@', authorityEnd) >= 0;
  const reach = hasColon && !hasPort ? (isInAuthority ? url.search(/[?#][\w-]+=|$/) : url.length) : authorityEnd;
  const at = slashes.length === 3 ? -1 : url.lastIndexOf('@', reach);
  if (at < 0) return { rest: url };
  const [login, rest] = [url.slice(0, at), url.slice(at + 1)];
  const colon = login.indexOf(':');
  return colon < 0 ? { user: login, rest } : { user: login.slice(0, colon), password: login.slice(colon + 1), rest };
}

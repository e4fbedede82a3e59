// Keeps a queue's password out of whatever is printed.

/** Hides everything that comes before the host in a URL, and a password in its query. */
export function redact(text: string): string {
  return text
    .replace(/(\b[a-z][\w+.-]*:\/\/)\S*@/gi, '$1***@')
    .replace(/([?&]password=)[^\s&'"]*/gi, '$1***');
}

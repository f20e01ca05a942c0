/** Keeps one copy of each text. Thousands of resources refer to the same patient, and every parse makes a new string. */
export class StringPool {
  private readonly texts = new Map<string, string>();

  share(text: string): string {
    const known = this.texts.get(text);
    if (known === undefined) this.texts.set(text, text);
    return known ?? text;
  }
}

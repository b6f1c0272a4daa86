/** A text's trigrams, in order. Words are runs of letters and digits, as the C locale knows them. */
export function trigramsOf(text: string): string[] {
  const trigrams: string[] = [];
  for (const word of text.match(/[a-zA-Z\d]+/g) ?? []) {
    const padded = `  ${word.toLowerCase()} `;
    for (let i = 0; i <= word.length; i++) trigrams.push(padded.slice(i, i + 3));
  }
  return trigrams;
}

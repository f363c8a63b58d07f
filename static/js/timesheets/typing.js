"use strict";

// Turns what was typed into cell values. It reads the input's whole text each time, never key events,
// because Vietnamese input methods rewrite earlier letters: o, o becomes ô, and o, x becomes õ.
class SheetTyping {
  // The Telex key behind each tone mark. After "o" for sick leave, "x" is a day at work, not a tilde.
  static TONE_KEYS = { "\u0301": "s", "\u0300": "f", "\u0309": "r", "\u0303": "x", "\u0323": "j" };

  constructor(symbols, mostHours) {
    this.mostHours = mostHours;
    this.spellings = new Map(symbols.flatMap((symbol) => symbol.spellings.map((each) => [each, symbol.text])));
    // Later entries win: a spelling before a key, and a key before a spelling without its accents.
    this.typed = new Map([
      ...[...this.spellings].map(([each, text]) => [each.normalize("NFD").replace(/\p{M}/gu, ""), text]),
      ...symbols.filter((symbol) => symbol.key).map((symbol) => [symbol.key, symbol.text]),
      ...this.spellings,
    ]);
    this.starts = [...this.typed.keys()];
  }

  static key(text) {
    return text.normalize("NFC").toLowerCase().replace(/\s/g, "").replaceAll(".", ",");
  }

  // A pasted value as it will be stored. What is not understood stays as it is, for the server to explain.
  pasted(layer, text) {
    const known = layer === "marks" ? this.spellings.get(SheetTyping.key(text)) : this.hours(layer, text);
    return known ?? text.trim();
  }

  hours(layer, text) {
    const plain = text.trim().replace(",", ".");
    if (!/^\d{1,2}(\.\d{1,2})?$/.test(plain) || Number(plain) > this.mostHours[layer]) return undefined;
    return Number(plain) ? String(Number(plain)) : "";
  }

  // One { raw, value } for each cell. "kl" is one symbol and "xxp" three; `value` is missing until it is known.
  read(layer, text) {
    if (!text.trim()) return [];
    if (layer !== "marks") return [{ raw: text.trim(), value: this.hours(layer, text) }];
    const words = [];
    for (const part of text.split(/\s+/).filter(Boolean)) {
      let word = "";
      for (const letter of this.#letters(SheetTyping.key(part))) {
        const goesOn = this.#begins(word + letter) || !this.typed.has(word) || !this.#begins(letter);
        if (!goesOn) words.push(word);
        word = goesOn ? word + letter : letter;
      }
      words.push(word);
    }
    return words.map((raw) => ({ raw, value: this.typed.get(raw) }));
  }

  #begins(word) {
    return this.starts.some((each) => each.startsWith(word));
  }

  #letters(text) {
    return [...text].flatMap((letter) => {
      if (this.starts.some((each) => each.includes(letter))) return [letter];
      const parts = [...letter.normalize("NFD")];
      const tones = parts.filter((each) => each in SheetTyping.TONE_KEYS);
      const vowel = parts.filter((each) => !tones.includes(each)).join("").normalize("NFC");
      return [...(vowel === "ê" ? "ee" : vowel), ...tones.map((each) => SheetTyping.TONE_KEYS[each])];
    });
  }
}

/** Keeps the most recently used entries, up to a count and a total weight. */
export class LruCache<Item> {
  readonly #entries = new Map<string, { item: Item; weight: number }>();
  #weight = 0;

  constructor(
    private readonly mostEntries: number,
    private readonly mostWeight: number = Infinity,
  ) {}

  get(key: string): Item | undefined {
    const entry = this.#entries.get(key);
    if (entry) this.set(key, entry.item, entry.weight);
    return entry?.item;
  }

  set(key: string, item: Item, weight: number = 0): void {
    this.delete(key);
    this.#entries.set(key, { item, weight });
    this.#weight += weight;
    for (const oldest of this.#entries.keys()) {
      if (this.#entries.size <= this.mostEntries && this.#weight <= this.mostWeight) break;
      this.delete(oldest);
    }
  }

  delete(key: string): void {
    this.#weight -= this.#entries.get(key)?.weight ?? 0;
    this.#entries.delete(key);
  }

  clear(): void {
    this.#entries.clear();
    this.#weight = 0;
  }
}

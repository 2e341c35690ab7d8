// The files of the page: those that it comes with, and those that the browser keeps for the user.

export interface TextFile {
  name: string;
  text: string;
}

export interface Entry extends TextFile {
  id: string;
}

/** What the build, or `itype sheet --format page`, has put in the page. */
export type Contents = { examples: TextFile[] } | { sheet: TextFile };

const PREFIX = "itype/file/";

/** FNV-1a. It tells one sheet from another of the same name. */
function hash(text: string): string {
  const step = (sum: number, byte: number): number => Math.imul(sum ^ byte, 0x01000193);
  return (new TextEncoder().encode(text).reduce(step, 0x811c9dc5) >>> 0).toString(36);
}

/** Storage may be forbidden, or full. */
function attempt<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

function parse(json: string | null): TextFile | undefined {
  const { name, text } = attempt(() => JSON.parse(json ?? "") as Record<string, unknown> | null) ?? {};
  return typeof name === "string" && typeof text === "string" ? { name, text } : undefined;
}

export class Library {
  readonly originals: Entry[];
  /** The user's own files, and the originals that have been changed. */
  private readonly kept = new Map<string, Entry>();
  private readonly lastKey: string;

  /** `onChange` hears of what another tab has written. */
  constructor(contents: Contents, onChange: (file: Entry) => void) {
    this.originals =
      "sheet" in contents
        ? [{ ...contents.sheet, id: `sheet/${hash(contents.sheet.text)}` }]
        : contents.examples.map((example) => ({ ...example, id: `example/${example.name}` }));
    this.lastKey = `itype/last/${this.originals[0]?.id ?? ""}`;
    attempt(() => Object.keys(localStorage).map((key) => this.read(key)));
    addEventListener("storage", ({ key }) => {
      const file = this.read(key ?? "");
      if (file) {
        onChange(file);
      }
    });
  }

  get own(): Entry[] {
    const own = [...this.kept.values()].filter(({ id }) => this.original(id) === undefined);
    return own.sort((a, b) => a.name.localeCompare(b.name));
  }

  get all(): Entry[] {
    return [...this.own, ...this.originals.map((file) => this.kept.get(file.id) ?? file)];
  }

  /** The file that this tab, or else any, showed last. */
  get last(): Entry {
    const id = attempt(() => sessionStorage.getItem(this.lastKey) ?? localStorage.getItem(this.lastKey));
    return this.find(id) ?? this.find(this.originals[0]?.id) ?? this.add({ name: "untitled.itype", text: "" });
  }

  set last({ id }: Entry) {
    attempt(() => {
      sessionStorage.setItem(this.lastKey, id);
      localStorage.setItem(this.lastKey, id);
    });
  }

  find(id: unknown): Entry | undefined {
    return this.all.find((file) => file.id === id);
  }

  original(id: string): Entry | undefined {
    return this.originals.find((file) => file.id === id);
  }

  /** It replaces nothing: under a name that another text has, the file gets a number. */
  add({ name, text }: TextFile): Entry {
    const [, stem = "", ending = ""] = /^(.*?)(\.[^.]*)?$/s.exec(name) ?? [];
    for (let number = 1; ; number++) {
      const free = number === 1 ? name : `${stem}-${String(number)}${ending}`;
      const holder = this.all.find((file) => file.name === free);
      if (holder === undefined) {
        const file = { id: `own/${free}`, name: free, text };
        this.keep(file);
        return file;
      }
      if (holder.text === text) {
        return holder;
      }
    }
  }

  /** Whether the browser has stored it. If not, it lasts until the page is left. */
  keep(file: Entry): boolean {
    this.kept.set(file.id, file);
    const store = (): boolean => {
      localStorage.setItem(PREFIX + file.id, JSON.stringify({ name: file.name, text: file.text }));
      return true;
    };
    return attempt(store) ?? false;
  }

  remove(id: string): void {
    this.kept.delete(id);
    attempt(() => {
      localStorage.removeItem(PREFIX + id);
    });
  }

  private read(key: string): Entry | undefined {
    const stored = key.startsWith(PREFIX) ? parse(localStorage.getItem(key)) : undefined;
    const file = stored && { ...stored, id: key.slice(PREFIX.length) };
    if (file) {
      this.kept.set(file.id, file);
    }
    return file;
  }
}

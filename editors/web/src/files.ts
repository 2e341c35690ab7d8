// Which file is in the editor, and the controls that change that.

import type { Editor } from "./editor";
import { type Contents, type Entry, Library } from "./library";
import { attempt, copy, part, tell } from "./page";
import { download, fileInLink, linkTo, readUpload } from "./transfer";

export class Files {
  private readonly library: Library;
  private readonly list = part("files") as HTMLSelectElement;
  private current: Entry;

  constructor(
    private readonly editor: Editor,
    private readonly contents: Contents,
  ) {
    this.library = new Library(contents, (file) => {
      if (file.id === this.current.id) {
        this.current = file;
        editor.replace(file.text);
      }
    });
    this.current = this.library.last;
    this.show(this.current);
    this.list.addEventListener("change", () => {
      this.show(this.library.find(this.list.value) ?? this.current);
    });
    const upload = part("upload") as HTMLInputElement;
    upload.addEventListener("change", () => {
      const chosen = [...(upload.files ?? [])];
      upload.value = "";
      attempt(() => this.upload(chosen));
    });
    addEventListener("hashchange", () => {
      attempt(() => this.followLink());
    });
    attempt(() => this.followLink());
  }

  edited(text: string): void {
    if (text !== this.current.text) {
      this.current = { ...this.current, text };
      const isKept = this.library.keep(this.current);
      tell(isKept ? "" : "This browser can't keep your work, so save it before you leave.");
    }
  }

  create(): void {
    this.show(this.library.add({ name: "untitled.itype", text: "" }));
    this.editor.view.focus();
  }

  save(): void {
    download(this.current);
  }

  async copyLink(): Promise<void> {
    await copy(await linkTo(this.current), "The link is copied. It carries the whole file.");
  }

  discard(): void {
    const original = this.library.original(this.current.id);
    if (!confirm(original ? `Undo all your changes to ${this.current.name}?` : `Delete ${this.current.name} from this browser?`)) {
      return;
    }
    if (original) {
      this.editor.replace(original.text);
    }
    this.library.remove(this.current.id);
    if (!original) {
      this.show(this.library.last);
    }
  }

  private async upload(files: File[]): Promise<void> {
    for (const file of files) {
      this.show(this.library.add(await readUpload(file)));
    }
    this.editor.view.focus();
  }

  private async followLink(): Promise<void> {
    const file = await fileInLink(location.hash);
    if (file) {
      const added = this.library.add(file);
      this.show(added);
      // Otherwise a reload would bring back the link's text, and not what the user has made of it.
      if (this.library.keep(added)) {
        history.replaceState(null, "", location.href.replace(/#.*/, ""));
      }
    }
  }

  private show(file: Entry): void {
    const { library } = this;
    this.current = library.last = file;
    this.editor.open(file, library.all);
    const group = (label: string, files: Entry[]): HTMLElement[] => {
      const options = Object.assign(document.createElement("optgroup"), { label });
      options.append(...files.map(({ name, id }) => new Option(name, id, false, id === file.id)));
      return files.length === 0 ? [] : [options];
    };
    const originals = group("sheet" in this.contents ? "Sheet" : "Examples", library.originals);
    this.list.replaceChildren(...originals, ...group("In this browser", library.own));
    part("discard").textContent = library.original(file.id) ? "Reset" : "Delete";
    document.title = `${file.name} · itype`;
    tell("");
  }
}

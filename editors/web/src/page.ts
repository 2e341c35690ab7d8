// The fixed parts of `index.html`.

export function part(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (found === null) {
    throw new Error(`the page has no #${id}`);
  }
  return found;
}

/** Shows a line in the status bar, until the next edit. */
export function tell(notice: string): void {
  part("notice").textContent = notice;
}

/** Runs what the user has asked for, and shows why if it fails. */
export function attempt(action: () => unknown): void {
  (async () => {
    await action();
  })().catch((error: unknown) => {
    tell(error instanceof Error ? error.message : String(error));
  });
}

/** A page that is not served securely has no clipboard, so there the user copies the text. */
export async function copy(text: string, notice: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    tell(notice);
  } catch {
    prompt("Copy this:", text);
  }
}
